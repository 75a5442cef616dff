# shellcheck shell=bash
# Containers of a bare Debian 12, with no engine and no registry. Source it after common.sh.
#
# It sets $work, a folder that is removed on exit with every container and image, and $base, the
# name of the bare image.

: "${root:?source common.sh first}"
need buildah ca-certificates debootstrap

base=localhost/bare-debian:12
bare_root=$root/build-bare/root
mkdir -p "$root/build-bare"
work=$(mktemp -d "$root/build-bare/run.XXXXXX")
trap 'as_root rm -rf --one-file-system "$work"' EXIT

as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }

buildah() {
  as_root env BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker \
    buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run" "$@"
}

# Prints the first of this machine's apt sources that serves Debian 12.
debian_mirror() {
  local mirror
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' \
    'Release: bookworm' 'Component: main' 'Identifier: Packages' | sed -n 1p)
  [[ -n $mirror ]] || { say "This machine has no apt source for Debian 12 (bookworm)." && return 1; }
  echo "$mirror"
}

bootstrap_bare_root() {
  local mirror
  mirror=$(debian_mirror)
  say "Bootstrapping Debian 12 into $bare_root"
  as_root debootstrap --variant=minbase bookworm "$work/root" "$mirror" >"$work/log" 2>&1 ||
    { tail "$work/log" >&2 && return 1; }
  as_root rm -rf "$work"/root/{etc/apt/sources.list,var/cache/apt/archives/*.deb,var/lib/apt/lists/*}
  as_root mv -T "$work/root" "$bare_root"
}

# Makes the image $base, in which apt reaches what it reaches on this machine.
make_base_image() {
  local container path
  [[ -d $bare_root ]] || bootstrap_bare_root
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$bare_root" /
  for path in /etc/apt/{apt.conf.d,keyrings,sources.list,sources.list.d,trusted.gpg.d} \
    /usr/share/keyrings /etc/ssl/certs/ca-certificates.crt; do
    [[ ! -e $path ]] || buildah add --quiet "$container" "$path" "$path"
  done
  buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
  buildah commit --quiet --rm "$container" "$base" >/dev/null
}
