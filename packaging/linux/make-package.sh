#!/usr/bin/env bash
# Makes the .deb of build/release in build/package, and checks it. The maintainer is DEBFULLNAME and DEBEMAIL, or
# else the author of the last commit.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
umask 022
maintainer="${DEBFULLNAME:-$(git log -1 --format=%an)} <${DEBEMAIL:-$(git log -1 --format=%ae)}>"
version=$(build/release/bin/backsight-cli --version)
version=${version##* }
notes=$PWD/build/package/notes
rm -rf build/package
mkdir -p "$notes"
printf 'backsight (%s) bookworm; urgency=medium\n\n  * Backsight %s.\n\n -- %s  %s\n' "$version" "$version" "$maintainer" "$(date -R)" |
  gzip -9n >"$notes/changelog.gz"
cpack --config build/release/CPackConfig.cmake -D "CPACK_DEBIAN_PACKAGE_MAINTAINER=$maintainer" \
  -D "CPACK_INSTALLED_DIRECTORIES=$notes;usr/share/doc/backsight" >&2

# CPack cannot be kept from calling ldconfig, which private libraries have no use for.
package=$(ls "$PWD"/build/package/*.deb)
dpkg-deb --raw-extract "$package" build/package/tree
rm build/package/tree/DEBIAN/{postinst,postrm}
dpkg-deb --root-owner-group -Zxz --build build/package/tree "$package" >&2

desktop-file-validate packaging/linux/*.desktop
lintian --allow-root --fail-on error,warning "$package" >&2
echo "$package"
