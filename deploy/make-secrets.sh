#!/bin/sh
# Makes the Compose stack's tokens and Grafana's password, and keeps any that are there.
set -eu
cd "$(dirname "$0")"

# The folder keeps the machine's other users out. Its files must be open to the containers' users.
mkdir -p secrets
chmod 700 secrets
for name in read_token write_token grafana_password; do
    if [ ! -s "secrets/$name" ]; then
        od -An -vN24 -tx1 /dev/urandom | tr -d ' \n' >"secrets/$name"
    fi
    chmod 644 "secrets/$name"
done
echo "The secrets are in $PWD/secrets"
