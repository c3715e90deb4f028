#!/bin/sh
# Checks a workload's variables against the environment classes. Run it before you deploy.
# Its arguments go to "objenv check", as in --strict or --container web.
set -eu
cd "$(dirname "$0")"/__project__

# Lists the ConfigMaps and Secrets that the workload refers to, each as KIND/NAME:OPTIONAL.
path='{range ..configMapRef}configmap/{.name}:{.optional} {end}{range ..configMapKeyRef}configmap/{.name}:{.optional} {end}'
path=$path'{range ..envFrom[*].secretRef}secret/{.name}:{.optional} {end}{range ..secretKeyRef}secret/{.name}:{.optional} {end}'
references=$(__get__ __resources__ -o jsonpath="$path")

objects=
for reference in $references; do
  case $reference in
    *:true) objects="$objects $(__get__ "${reference%:*}" --ignore-not-found -o name)" ;;
    *) objects="$objects ${reference%:*}" ;;
  esac
done

# Not a pipe, which would hide a failure to fetch. The objects' names have no spaces.
values=$(__get__ __resources__ $objects -o json)
printf '%s\n' "$values" | __command__ check __flags__ --from - "$@"
