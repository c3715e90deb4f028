#!/bin/sh
# After a checkout or a merge, says whether the app still starts here. It never fails the git command.

# post-checkout passes 0 when files were checked out, not a branch.
[ "${3-1}" = 0 ] && exit 0
cd __project__ && __command__ check __flags____ending__
exit 0
