//! The graphics drivers that tests run programs on. Mesa forgives much, so one is not enough.

use std::path::Path;
use std::process::Command;

/// `tests/run` puts SwiftShader's manifest here, so that the loader offers it beside the system's.
const EXTRA_DRIVER: &str = "VK_ADD_DRIVER_FILES";

/// A driver to run a wgpu program on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The platform's own. On Linux with no GPU, that is lavapipe.
    System,
    /// Chromium's Vulkan, which snaps vertices coarsely.
    SwiftShader,
    /// Mesa's OpenGL, held to ES 3.0, which is what WebGL2 is.
    Es3,
}

impl Driver {
    /// All those of this platform, or only the system's if `WGPU_BACKEND` names a backend.
    pub fn all() -> &'static [Self] {
        match cfg!(target_os = "linux") && std::env::var_os("WGPU_BACKEND").is_none() {
            true => &[Self::System, Self::SwiftShader, Self::Es3],
            false => &[Self::System],
        }
    }

    /// Leaves `command` no other driver to find.
    pub fn select(self, command: &mut Command) -> &mut Command {
        command.env_remove(EXTRA_DRIVER);
        match self {
            Self::System => command,
            Self::SwiftShader => {
                let manifest = std::env::var_os(EXTRA_DRIVER).expect("`tests/run` sets this");
                command.env("WGPU_BACKEND", "vulkan").env("VK_ICD_FILENAMES", manifest)
            }
            Self::Es3 => command
                .env("WGPU_BACKEND", "gl")
                .env("MESA_GL_VERSION_OVERRIDE", "2.1")
                .env("MESA_GLES_VERSION_OVERRIDE", "3.0"),
        }
    }
}

/// Headless Chromium on SwiftShader, which reaches only the loopback address.
///
/// `profile` is an empty folder of the caller's. The variable `CHROMIUM` may name the program.
pub fn chromium(profile: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    command.args(CHROMIUM_FLAGS.split_whitespace());
    command.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    command.arg(format!("--user-data-dir={}", profile.display()));
    command.args(is_roots(profile).then_some("--no-sandbox"));
    command
}

const CHROMIUM_FLAGS: &str = "--headless --no-first-run --no-proxy-server \
    --disable-background-networking --disable-component-update --disable-sync --disable-quic \
    --enable-unsafe-webgpu --use-webgpu-adapter=swiftshader \
    --use-angle=swiftshader --enable-unsafe-swiftshader";

/// Chromium's sandbox refuses to start as root.
fn is_roots(_folder: &Path) -> bool {
    #[cfg(unix)]
    return _folder.metadata().is_ok_and(|it| std::os::unix::fs::MetadataExt::uid(&it) == 0);
    #[cfg(not(unix))]
    false
}
