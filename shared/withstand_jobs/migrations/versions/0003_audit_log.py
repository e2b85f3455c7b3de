"""The audit log, the version numbers that a restore lost, uploads' cautions, and what deletes objects safely.

Release 0.2's parts may be running meanwhile, so every column that they use stays, and each new one may be null.
Going back sets the new tables aside under other names, which release 0.2 leaves alone, until the next upgrade.
"""

import sqlalchemy as sa
from alembic import op

from withstand_jobs.migrations import SET_ASIDE

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("datasets", sa.Column("cautions", sa.Text()))
    op.add_column("objects", sa.Column("unused_since", sa.Double()))
    op.add_column("object_keeper", sa.Column("identity", sa.Text()))
    if sa.inspect(op.get_bind()).has_table(SET_ASIDE["audit_log"]):
        for table, aside in SET_ASIDE.items():
            op.rename_table(aside, table)
    else:
        _create_tables()


def _create_tables() -> None:
    who_and_where = ("owner", "key_id", "user_name", "host", "address", "claimed_forwarded_for", "request_id")
    op.create_table(
        "audit_log",
        sa.Column("id", sa.Text()),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        *(sa.Column(name, sa.Text()) for name in who_and_where),
        sa.Column("details", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_log")),
    )
    op.create_index("ix_audit_log_time", "audit_log", ["time"])
    op.create_table(
        "lost_versions",
        sa.Column("name", sa.Text()),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_lost_versions")),
    )


def downgrade() -> None:
    for table, aside in SET_ASIDE.items():
        op.rename_table(table, aside)
    op.drop_column("datasets", "cautions")
    op.drop_column("object_keeper", "identity")
    op.drop_column("objects", "unused_since")
