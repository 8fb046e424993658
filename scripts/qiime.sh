#!/bin/sh
# Copied into a venv as bin/qiime, because Debian's own script does not see the venv's plugins.
venv=$(dirname "$(dirname "$(readlink -f "$0")")")

# q2cli caches its commands under this folder, and two venvs must not share that cache.
export XDG_CONFIG_HOME="${XDG_CONFIG_HOME:-$venv/var}"

# Like `python -m q2cli`, but help and errors call the program `qiime`.
exec "$venv/bin/python" -P -c 'from q2cli.__main__ import qiime; qiime(prog_name="qiime")' "$@"
