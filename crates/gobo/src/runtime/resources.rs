//! Carries out a rig's uploads, and keeps the bind groups in step with them.

use std::collections::HashMap;

use gobo_core::{Binding, BindingKind, Config, Resource};
use gobo_rig::Upload;

use super::table::Table;
use super::texture::{Spec, Texture};
use super::{layout, pipeline, wgpu};
use crate::glam::UVec3;

#[derive(Debug)]
pub(super) struct Resources {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub pipeline_cache: Option<wgpu::PipelineCache>,
    pub layout: wgpu::BindGroupLayout,
    /// One for each view that was ever packed.
    pub bind_groups: Vec<wgpu::BindGroup>,
    pub revision: u64,
    /// Whether a resource was replaced since the bind groups were made.
    replaced: bool,
    bindings: Vec<Binding>,
    tables: HashMap<(Resource, Option<usize>), Table>,
    arrays: HashMap<Resource, Texture>,
    sampler: wgpu::Sampler,
    shadow_sampler: wgpu::Sampler,
}

impl Resources {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, config: &Config) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            pipeline_cache: None,
            layout: pipeline::group_layout(device, &layout::entries(config)),
            bind_groups: Vec::new(),
            revision: 0,
            replaced: false,
            bindings: config.bindings(),
            tables: HashMap::new(),
            arrays: HashMap::new(),
            sampler: linear_sampler(device, None),
            shadow_sampler: linear_sampler(device, Some(wgpu::CompareFunction::GreaterEqual)),
        }
    }

    pub fn apply(&mut self, upload: Upload<'_>) {
        match upload {
            Upload::Bytes { resource, view, bytes, .. } => self.write_table(resource, view, bytes),
            Upload::Resize { resource, extent, .. } => self.resize_array(resource, extent),
            Upload::Texels { resource, region, bytes, .. } => {
                let origin = region.origin.extend(region.layer);
                self.arrays[&resource].write(&self.queue, origin, region.size, bytes);
            }
            other => {
                unreachable!("gobo's crates are pinned to this version, which has no {other:?}")
            }
        }
    }

    /// Makes new bind groups if anything in them was replaced.
    pub fn rebind(&mut self) {
        if !std::mem::take(&mut self.replaced) {
            return;
        }
        let views =
            (0..).take_while(|&view| self.tables.contains_key(&(Resource::View, Some(view))));
        let bind = |view| pipeline::group(&self.device, &self.layout, &self.entries(view));
        self.bind_groups = views.map(bind).collect();
        self.revision += 1;
    }

    pub fn entries(&self, view: usize) -> Vec<wgpu::BindGroupEntry<'_>> {
        let entry = |entry: &Binding| wgpu::BindGroupEntry {
            binding: entry.binding,
            resource: self.binding_resource(entry, view),
        };
        self.bindings.iter().map(entry).collect()
    }

    pub fn array(&self, resource: Resource) -> &Texture {
        &self.arrays[&resource]
    }

    pub fn format(&self, array: Resource) -> wgpu::TextureFormat {
        layout::texture_format(self.kind(array)).expect("an array is a texture")
    }

    pub fn bytes_of(&self, arrays: &[Resource]) -> u64 {
        arrays.iter().filter_map(|resource| self.arrays.get(resource)).map(Texture::bytes).sum()
    }

    fn binding_resource(&self, entry: &Binding, view: usize) -> wgpu::BindingResource<'_> {
        let table = |view| self.tables.get(&(entry.resource, view));
        match (entry.kind, table(Some(view)).or_else(|| table(None))) {
            (BindingKind::LinearSampler, _) => wgpu::BindingResource::Sampler(&self.sampler),
            (BindingKind::ComparisonSampler, _) => {
                wgpu::BindingResource::Sampler(&self.shadow_sampler)
            }
            (_, Some(table)) => table.binding(),
            (_, None) => wgpu::BindingResource::TextureView(&self.arrays[&entry.resource].view),
        }
    }

    fn write_table(&mut self, resource: Resource, view: Option<usize>, bytes: &[u8]) {
        let key = (resource, view);
        if !self.tables.get(&key).is_some_and(|table| table.holds(bytes.len())) {
            self.tables.insert(key, Table::new(&self.device, self.kind(resource), bytes.len()));
            self.replaced = true;
        }
        self.tables[&key].write(&self.queue, bytes);
    }

    fn resize_array(&mut self, resource: Resource, extent: UVec3) {
        use wgpu::TextureUsages as Usage;
        let format = self.format(resource);
        let is_copied = resource != Resource::ShadowMaps;
        let usage = Usage::TEXTURE_BINDING
            | if is_copied { Usage::COPY_SRC | Usage::COPY_DST } else { Usage::RENDER_ATTACHMENT };
        let array = Texture::new(&self.device, Spec { label: "gobo array", extent, format, usage });
        if let Some(old) = self.arrays.get(&resource).filter(|_| is_copied) {
            // Submitted now, so that the writes that follow land on top of the copy.
            let mut encoder = self.device.create_command_encoder(&Default::default());
            array.copy_from(&mut encoder, old, UVec3::ZERO, extent.min(old.spec.extent));
            self.queue.submit([encoder.finish()]);
        }
        self.arrays.insert(resource, array);
        self.replaced = true;
    }

    fn kind(&self, resource: Resource) -> BindingKind {
        let binding = self.bindings.iter().find(|entry| entry.resource == resource);
        binding.expect("a rig uploads only what its config binds").kind
    }
}

fn linear_sampler(device: &wgpu::Device, compare: Option<wgpu::CompareFunction>) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some("gobo"),
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare,
        ..Default::default()
    })
}
