# shellcheck shell=bash
# What the scripts that build and then start a JVM have in common. They source this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# Runs Maven on the checkout, and leaves standard input and output to the caller.
maven() {
  command -v mvn >/dev/null || fail "Maven 3.8 or later is needed, and mvn was not found"
  [[ $("$java" --list-modules 2>/dev/null) =~ jdk\.compiler@([0-9]+) && ${BASH_REMATCH[1]} -ge 17 ]] ||
    fail "JDK 17 or later is needed, and $java is not one; install it, or set JAVA_HOME"
  (cd "$root" && mvn -B -q -Dstyle.color=never "$@" >&2 </dev/null)
}

# Prints a name for the present state of the sources, and of any further paths.
fingerprint() (
  cd "$root" || exit
  find pom.xml .mvn modules/*/pom.xml modules/*/src/main "$@" -type f -print0 |
    LC_ALL=C sort -z | xargs -0 cksum | cksum | tr ' ' -
)

# `build_once FILE COMMAND...` runs a command that makes FILE, unless that exists.
# Builds of one checkout write to the same folders, so they take turns.
build_once() {
  local made=$1
  shift
  [ ! -e "$made" ] || return 0
  mkdir -p "$root/.build" || fail "cannot build in $root; copy the checkout to a folder of your own"
  (
    if command -v flock >/dev/null; then flock 9; fi
    [ ! -e "$made" ] || exit 0
    echo "${0##*/}: building; a first build downloads from Maven Central, which can take minutes" >&2
    "$@"
  ) 9>"$root/.build/lock"
}

# `compile_tests MODULE...` compiles these modules' tests, and sets $classes to their class path.
compile_tests() {
  local module projects
  projects=$(printf 'modules/%s,' "$@")
  maven -pl "${projects%,}" -am test-compile dependency:build-classpath \
    -Dmdep.outputFile=target/test.classpath
  classes=
  for module in "$@"; do
    module=$root/modules/$module/target
    classes+=${classes:+:}$module/test-classes:$module/classes:$(<"$module/test.classpath")
  done
}
