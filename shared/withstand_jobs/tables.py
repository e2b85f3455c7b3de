"""The tables. Times are seconds since 1970. A change here needs a migration."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    text,
)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _job_id() -> Column[str]:
    return Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


def _content(table: str) -> tuple[Any, ...]:
    """Bytes, which are either in `data` or a span of an object in the bucket: see `objects.py`."""
    in_bucket = text("object IS NOT NULL")
    index = Index(f"ix_{table}_object", "object", sqlite_where=in_bucket, postgresql_where=in_bucket)
    return _required("data", LargeBinary), Column("object", Text), Column("span", Text), index


# Narrow, because every poll reads it. `owner` is a key's id, or empty for work done before any key existed.
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    _required("owner", Text),
    _required("process_id", Text),
    _required("status", Text),
    _required("progress", Integer),
    _required("message", Text),
    _required("created", Double),
    Column("started", Double),
    Column("finished", Double),
    _required("updated", Double),
    Column("errors", Text),  # JSON: the places of a fault in the data
    _required("chunks_total", Integer),
    _required("chunks_released", Integer),
    _required("chunks_done", Integer),
    Column("idempotency_key", Text),
    Column("restarts", Integer, nullable=False, server_default="0"),  # for another version, or for lost objects
    Column("title", Text),
    Column("folded_title", Text),  # for searching: the databases fold only ASCII alike
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),  # of its request, parts and outputs
    UniqueConstraint("owner", "idempotency_key"),
    Index(None, "owner", "created"),
    Index(None, "status", "owner"),
    Index(None, "finished"),
)

# The execute body as it was posted, and the address that it was posted to.
requests = Table(
    "requests",
    metadata,
    _job_id(),
    _required("body", Text),
    _required("base_url", Text),
    Column("deleted_sha256", Text),  # all that dismissal leaves of the body, so that a repeat is still known
)

# The datasets and jobs that a job reads, so that they are not deleted under it.
uses = Table("uses", metadata, _job_id(), Column("used_id", Text, primary_key=True), Index(None, "used_id"))

# Open work only: a job's plan, chunks and merge each have a row from their release until they are done.
steps = Table(
    "steps",
    metadata,
    _job_id(),
    Column("number", Integer, primary_key=True, autoincrement=False),
    _required("attempt", Integer),
    Column("lease_until", Double),  # null while it waits
    Column("worker", Text),
    _required("released", Double),
    _required("publish_at", Double),
    _required("publish_delay_s", Double),
    Column("version", Text),  # of Withstand, the same for all of a job's steps; null for release 0.1
    Column("claims", Integer, nullable=False, server_default="0"),
    Column("lease_id", Text),
    # Release 0.1 knows no versions. It claims a step by raising `attempt`, and writes only while that is unchanged.
    # Held at 0, the column refuses its claims, matches none of its leases, and never makes its sweeper fail a job.
    CheckConstraint("version IS NULL OR attempt = 0", name="needs_newer_worker"),
)

# Since when older workers have been leaving steps to a version whose own workers have given no sign.
absences = Table("absences", metadata, Column("version", Text, primary_key=True), _required("since", Double))

# When each owner was last given a worker.
turns = Table("turns", metadata, Column("owner", Text, primary_key=True), _required("taken", Double))

# What each owner may store, and no less than what it does store: see `usage.py`.
quotas = Table(
    "quotas",
    metadata,
    Column("owner", Text, primary_key=True),
    Column("quota_bytes", BigInteger),  # null for the service's own; 0 for none
    Column("charged_bytes", BigInteger),  # null until it is counted
)

# Every object that this database has put in the bucket. `pending_until` is null once rows have been given it.
objects = Table(
    "objects",
    metadata,
    Column("name", Text, primary_key=True),
    Column("pending_until", Double),
    Column("unused_since", Double),  # when the sweeper first found that no row names it
)

# Where and as what this database looks after the bucket. A copy of it deletes nothing: see `keeper.py`.
object_keeper = Table(
    "object_keeper",
    metadata,
    Column("id", Text, primary_key=True),
    _required("address", Text),
    Column("identity", Text),  # what tells it from a copy at the same address
)

# While one of these lasts, a backup is reading the bucket, and no object is deleted.
object_holds = Table("object_holds", metadata, Column("id", Text, primary_key=True), _required("until", Double))

# What an open job's steps leave for its later ones, packed. It can be computed again, so PostgreSQL keeps it out of
# its log (the table is UNLOGGED) and empties it in a crash, and a backup leaves it out.
drafts = Table(
    "drafts",
    metadata,
    _job_id(),
    Column("step", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, primary_key=True),
    *_content("drafts"),
)

# What a job keeps for later jobs, packed: its merge's parts and, in a scenario library, its plan and chunks.
parts = Table(
    "parts",
    metadata,
    _job_id(),
    Column("step", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, primary_key=True),
    *_content("parts"),
)

# Outputs describe themselves, so a result opens whatever its analysis declares in later versions.
outputs = Table(
    "outputs",
    metadata,
    _job_id(),
    Column("name", Text, primary_key=True),
    _required("position", Integer),
    _required("kind", Text),
    _required("title", Text),
    _required("media_type", Text),
    _required("pages", Integer),  # 0 for a null output
    _required("rows", Integer),
)

output_pages = Table(
    "output_pages",
    metadata,
    _job_id(),
    Column("name", Text, primary_key=True),
    Column("page", Integer, primary_key=True, autoincrement=False),
    *_content("output_pages"),
)

datasets = Table(
    "datasets",
    metadata,
    Column("id", Text, primary_key=True),
    _required("owner", Text),
    _required("kind", Text),
    _required("name", Text),
    _required("sha256", Text),
    _required("size_bytes", BigInteger),
    _required("options", Text),
    _required("summary", Text),
    _required("warnings", Text),
    _required("created", Double),
    Column("cautions", Text),  # JSON: the warnings as records; null before release 0.3
    Index(None, "owner", "created"),
)

# The file exactly as it was uploaded.
dataset_pieces = Table(
    "dataset_pieces",
    metadata,
    Column("dataset_id", Text, ForeignKey("datasets.id", ondelete="CASCADE"), primary_key=True),
    Column("piece", Integer, primary_key=True, autoincrement=False),
    *_content("dataset_pieces"),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    _required("name", Text),
    _required("sha256", Text),
    _required("may_publish", Boolean),
    _required("created", Double),
    Column("revoked", Double),
    Column("rotations", Integer, nullable=False, server_default="0"),  # the callback secret follows it
    Column("subject", Text),  # who an OIDC issuer says that the caller is
    UniqueConstraint("sha256"),
)

secrets = Table("secrets", metadata, Column("name", Text, primary_key=True), _required("value", Text))

callbacks = Table(
    "callbacks",
    metadata,
    _job_id(),
    Column("event", Text, primary_key=True),  # running, successful or failed
    _required("url", Text),
    Column("due", Double),  # null before the event, and once it is delivered or given up
    _required("attempts", Integer),
    Column("outcome", Text),
    Index(None, "due"),
)

# Holds its own copy of everything, with no foreign key, so that it outlives its job.
design_values = Table(
    "design_values",
    metadata,
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True, autoincrement=False),
    _required("job_id", Text),
    _required("owner", Text),
    _required("published", Double),
    Column("superseded", Double),
    _required("south", Double),
    _required("north", Double),
    _required("about", Text),  # JSON: what the values are, where they hold and what made them
    _required("rows", Text),
    _required("report", LargeBinary),
    Column("withdrawn", Double),
    Column("withdrawal_reason", Text),
)

# The highest version of a name that was published and then lost in a restore, so that no number is given out twice.
lost_versions = Table(
    "lost_versions",
    metadata,
    Column("name", Text, primary_key=True),  # in lower case
    _required("version", Integer),
)

# See `audit.py`. It has no foreign key, so that an entry outlives what it is about.
audit_log = Table(
    "audit_log",
    metadata,
    Column("id", Text, primary_key=True),
    _required("time", Double),
    _required("action", Text),
    _required("target", Text),
    Column("owner", Text),
    Column("key_id", Text),
    Column("user_name", Text),
    Column("host", Text),
    Column("address", Text),
    Column("claimed_forwarded_for", Text),
    Column("request_id", Text),
    _required("details", Text),  # JSON
    Index(None, "time"),
)
