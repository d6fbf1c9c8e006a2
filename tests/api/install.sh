#!/bin/sh
# Installs into an empty folder, and runs the command and the example of docs/guide/c.md there.
# Usage: install.sh SOURCE BUILD PREFIX LIBDIR COMPILER...
set -eux

source=$1 build=$2 libdir=$4
stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
prefix=$stage$3
shift 4
cd "$stage"

meson install -C "$build" --no-rebuild --quiet --destdir "$stage"
test -f "$prefix/share/man/man1/mddim.1"
test -f "$prefix/share/doc/mddim/reference/commands.md"
test -f "$prefix/share/bash-completion/completions/mddim"
test "$(ls "$prefix/include")" = mddim.h

# The library exports the functions of the header, and nothing else.
nm -D --defined-only "$prefix/$libdir/libmddim.so" | awk '{ print $3 }' | sort >exported
sed -n 's/^MDDIM_API .*\(mddim_[a-z_]*\)(.*/\1/p' "$prefix/include/mddim.h" | sort >declared
diff declared exported
# The manual names each of them.
while read -r name; do
    grep -qF "\`${name#mddim_}\`" "$source/docs/reference/library.md"
done <declared

PATH=$prefix/bin:$PATH
# Meson adds the library of the build, which would hide the installed one.
LD_LIBRARY_PATH=$(echo "${LD_LIBRARY_PATH:-}" | tr : '\n' | grep -vxF "$build/lib" | paste -sd :)
mddim certify blasius --digits 12 | grep -F 0.332057336215

sed -n "/^\`\`\`c /,/^\`\`\`\$/p" "$source/docs/guide/c.md" | sed '1d;$d' >example.c
sed "s|^prefix=.*|prefix=$prefix|" "$prefix/$libdir/pkgconfig/mddim.pc" >mddim.pc
flags=$(PKG_CONFIG_PATH=$stage pkg-config --cflags --libs mddim)
# shellcheck disable=SC2086 # the flags are split into words on purpose
"$@" -std=c11 -Wall -Wextra -Werror example.c $flags -Wl,-rpath,"$prefix/$libdir" -o example
./example >printed
grep -F 'true slope: [1.24821751775' printed
