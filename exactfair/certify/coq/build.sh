#!/bin/sh
# Compile the Coq development in the given folder, and fail if anything in it is assumed.
set -eu
mkdir -p "$1"
cp "$(dirname "$0")"/theories/*.v "$1"
cd "$1"
for file in $(coqdep -sort -Q . Exactfair ./*.v); do
  coqc -Q . Exactfair "$file"
done

# coqchk checks the compiled files again, and lists each axiom and admitted proof.
coqchk -silent -o -Q . Exactfair ./*.vo >assumptions.txt 2>&1
cat assumptions.txt
test "$(grep -c ': <none>$' assumptions.txt)" = 4
