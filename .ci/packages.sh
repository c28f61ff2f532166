# Sourced by the scripts that run the viewer, the tests and CI. Only Linux needs any set-up.

# install_packages REASON DEBIAN_NAMES FEDORA_NAMES ARCH_NAMES
install_packages() {
  local root=()
  [[ $EUID == 0 ]] || root=(sudo)
  echo "$1" >&2
  if command -v apt-get >/dev/null; then
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $2
  elif command -v dnf >/dev/null; then
    "${root[@]}" dnf install -y $3
  elif command -v pacman >/dev/null; then
    "${root[@]}" pacman -S --needed --noconfirm $4
  else
    echo "Install your system's equivalents of these, then run this again: $2"
    return 1
  fi >&2
}

has_libraries() {
  local known name
  known=$(PATH=$PATH:/sbin ldconfig -p)
  for name; do [[ $known == *"$name"* ]] || return 1; done
}

has_commands() {
  local name
  for name; do command -v "$name" >/dev/null || return 1; done
}

need_vulkan() {
  has_libraries libvulkan.so.1 &&
    { compgen -G '/usr/share/vulkan/icd.d/*.json' || compgen -G '/etc/vulkan/icd.d/*.json'; } >/dev/null ||
    install_packages "There is no GPU driver, so Mesa's software one will be installed." \
      "mesa-vulkan-drivers libvulkan1" "mesa-vulkan-drivers vulkan-loader" "vulkan-swrast vulkan-icd-loader"
}

need_gl() {
  has_libraries libEGL.so.1 &&
    { compgen -G '/usr/lib/*/dri/*_dri.so' || compgen -G '/usr/lib*/dri/*_dri.so'; } >/dev/null ||
    install_packages "There is no OpenGL driver, so Mesa's software one will be installed." \
      "libegl1 libegl-mesa0 libgl1-mesa-dri" "mesa-libEGL mesa-dri-drivers" "mesa"
}

need_x11_libraries() {
  has_libraries libxkbcommon-x11.so.0 libXcursor.so.1 libXi.so.6 libX11-xcb.so.1 ||
    install_packages "Installing the libraries that a window needs." \
      "libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1" \
      "libxkbcommon-x11 libXcursor libXi libX11-xcb" "libxkbcommon-x11 libxcursor libxi libx11"
}

need_test_programs() {
  has_commands Xvfb xdotool ||
    install_packages "Installing a virtual display for the window test." \
      "xvfb xdotool" "xorg-x11-server-Xvfb xdotool" "xorg-server-xvfb xdotool"
  has_commands "${CHROMIUM:-chromium}" ||
    install_packages "Installing Chromium for the WebGPU test." chromium chromium chromium
}

need_node() {
  has_commands node npm ||
    install_packages "Installing Node.js for wesl-js." "nodejs npm" "nodejs npm" "nodejs npm"
}

# wasm_cargo COMMAND ARGUMENT...: cargo for WebAssembly, with whichever toolchain can build for it.
wasm_cargo() {
  local target=wasm32-unknown-unknown command=$1 limit=
  shift
  has_commands timeout && limit="timeout 120" # macOS has none
  if [[ -d $(rustc --print target-libdir --target $target) ]] ||
    { has_commands rustup && $limit rustup target add $target >&2; }; then
    cargo "$command" --target $target "$@"
  elif has_commands apt-get; then
    dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy &>/dev/null ||
      install_packages "Rust's $target target is not to be had, so Debian's Rust will build it from source." \
        "rustc-web cargo-web rust-web-src rust-web-clippy" "" ""
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(echo "$(rustc --print sysroot)"/lib/rustlib/*/bin/rust-lld) \
      PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 \
      /usr/bin/cargo"$([[ $command != clippy ]] || echo -clippy)" "$command" --target $target -Zbuild-std=std,panic_abort "$@"
  else
    echo "Install Rust's $target target, then run this again." >&2
    return 1
  fi
}

# bevy_cargo COMMAND ARGUMENT...: cargo for the Bevy plugin. Bevy 0.20 asks for a newer Rust than it needs.
bevy_cargo() {
  cargo "$1" --manifest-path crates/bevy_gobo/Cargo.toml --target-dir target/bevy --locked --ignore-rust-version "${@:2}"
}

# Prints the manifest of the Vulkan driver that comes with Chromium.
find_swiftshader() {
  local name=vk_swiftshader_icd.json program folder
  program=$(realpath "$(command -v "${CHROMIUM:-chromium}")")
  for folder in "${program%/*}" /usr/lib*/chromium*; do
    [[ -f $folder/$name ]] && echo "$folder/$name" && return
  done
  echo "Found no $name beside Chromium. Set VK_ADD_DRIVER_FILES to its path." >&2
  return 1
}

# Mesa complains on every start when this is unset, as it is in most containers.
[[ $(uname) != Linux ]] || export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}
