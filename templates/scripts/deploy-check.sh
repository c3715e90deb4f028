#!/bin/sh
# Checks a deployment's variables against the environment classes. Run it before you deploy.
# Its arguments go to "objenv check", as in --strict.
set -eu
cd "$(dirname "$0")"/__project__

# Not a pipe, which would hide a failure to fetch.
values=$(__fetch__)
printf '%s\n' "$values" | __command__ check __flags__ --from - "$@"
