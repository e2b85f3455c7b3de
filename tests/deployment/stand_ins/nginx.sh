#!/bin/sh
# Only variables that are set are filled in, which leaves nginx's own alone.
set -eu
names=$(awk 'BEGIN {for (name in ENVIRON) printf "${%s} ", name}')
envsubst "$names" < /etc/nginx/templates/default.conf.template > /etc/nginx/conf.d/default.conf
exec "$@"
