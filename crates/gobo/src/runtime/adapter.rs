//! Faults of a driver that gobo cannot work round.

use super::wgpu;

const ADRENO_GL: &str = "Adreno's OpenGL and WebGL2 drivers may keep only 16 bits of a struct's \
    members, so lights may show one another's images: use Vulkan or WebGPU on this GPU";

pub(super) fn warn_of_faults(adapter: &wgpu::AdapterInfo) {
    if let Some(fault) = fault(adapter.backend, &adapter.name) {
        log::warn!(target: "gobo", "{}: {fault}", adapter.name);
    }
}

fn fault(backend: wgpu::Backend, name: &str) -> Option<&'static str> {
    (backend == wgpu::Backend::Gl && name.contains("Adreno")).then_some(ADRENO_GL)
}

#[cfg(test)]
mod tests {
    use super::fault;
    use super::wgpu::Backend::{Gl, Vulkan};

    #[test]
    fn only_adreno_under_gl_is_warned_of() {
        assert!(fault(Gl, "ANGLE (Qualcomm, Adreno (TM) 730, OpenGL ES 3.2)").is_some());
        assert!(fault(Vulkan, "Adreno (TM) 730").is_none() && fault(Gl, "Mali-G78").is_none());
    }
}
