//! Times one render pass on the GPU, without ever waiting for it.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::gpu::Gpu;

const BYTES: u64 = 2 * wgpu::QUERY_SIZE as u64;

pub struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    /// Tells when `readable` has been mapped.
    pending: Option<Receiver<bool>>,
    pub latest: Option<Duration>,
}

impl Timer {
    /// `None` on a device with no timestamp queries.
    pub fn new(device: &wgpu::Device) -> Option<Self> {
        use wgpu::BufferUsages as Usage;
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: BYTES,
                usage,
                mapped_at_creation: false,
            })
        };
        device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            }),
            resolved: buffer(Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: buffer(Usage::COPY_DST | Usage::MAP_READ),
            pending: None,
            latest: None,
        })
    }

    pub fn writes(&self) -> wgpu::RenderPassTimestampWrites<'_> {
        wgpu::RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        }
    }

    /// Call after submitting the pass. Takes in an earlier reading if it is ready, and asks for the next.
    pub fn update(&mut self, gpu: &Gpu) {
        match self.pending.as_ref().map(Receiver::try_recv) {
            Some(Err(_)) => return,
            Some(Ok(true)) => self.read(gpu),
            Some(Ok(false)) | None => {}
        }
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&self.queries, 0..2, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, BYTES);
        gpu.queue.submit([encoder.finish()]);
        let (sender, receiver) = mpsc::channel();
        self.readable
            .map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome.is_ok()));
        self.pending = Some(receiver);
    }

    fn read(&mut self, gpu: &Gpu) {
        if let Ok(bytes) = self.readable.get_mapped_range(..) {
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(&bytes);
            let nanoseconds =
                end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period());
            self.latest = Some(Duration::from_nanos(nanoseconds as u64));
        }
        self.readable.unmap();
    }
}
