"""The audit log, and what the sweeper needs to delete objects safely.

Release 0.2's parts may be running meanwhile, so every column that they use stays, and each new one may be null.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("objects", sa.Column("unused_since", sa.Double()))
    op.add_column("object_keeper", sa.Column("identity", sa.Text()))


def downgrade() -> None:
    op.drop_column("object_keeper", "identity")
    op.drop_column("objects", "unused_since")
