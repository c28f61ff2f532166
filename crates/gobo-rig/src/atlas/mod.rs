//! The image atlas, in two texture arrays, one 8-bit and one floating-point.

mod entry;
mod layer;
mod packer;
mod stretching;
mod windowed;

use std::collections::{BTreeMap, HashMap};

use glam::{UVec2, UVec3, Vec4};
use gobo_core::{Capacity, Config, Error, Feature};
use gobo_math::ImageId;

use crate::array::MIN_LAYERS;
use crate::handle::new_key;
use crate::image::{MipChain, Storage, check_size, size_within};
use crate::{Image, Region, Result, Upload};
pub use entry::ImageEntry;
use packer::Packer;

/// Identifies pixels, so that equal images are stored once.
type Fingerprint = u128;

struct Stored {
    entry: ImageEntry,
    handles: usize,
}

pub(crate) struct ImageAtlas {
    /// Indexed by [`Storage`].
    arrays: [Packer; 2],
    stored: HashMap<Fingerprint, Stored>,
    handles: BTreeMap<ImageId, (Fingerprint, ImageEntry)>,
    unwritten: BTreeMap<Fingerprint, MipChain>,
}

impl ImageAtlas {
    pub fn new(config: &Config) -> Self {
        let packer = |max_layers| Packer::new(config, max_layers);
        Self {
            arrays: [config.max_layers(), (config.max_layers() / 2).max(MIN_LAYERS)].map(packer),
            stored: HashMap::new(),
            handles: BTreeMap::new(),
            unwritten: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, image: &Image, config: &Config) -> Result<ImageId> {
        if image.is_hdr() {
            config.need(Feature::HdrImages, "a 16-bit, HDR or linear image")?;
        }
        let fingerprint = image.fingerprint();
        if !self.stored.contains_key(&fingerprint) {
            let entry =
                self.place(fingerprint, image.storage(), image.size(), Some(image), config)?;
            self.unwritten.insert(fingerprint, image.mip_chain(entry.base.size));
        }
        Ok(self.issue_handle(fingerprint))
    }

    pub fn add_video(&mut self, size: UVec2, hdr: bool, config: &Config) -> Result<ImageId> {
        check_size(size)?;
        if hdr {
            config.need(Feature::HdrImages, "an HDR video")?;
        }
        let (unique, storage) =
            (new_key().into(), if hdr { Storage::Float } else { Storage::Srgb });
        let entry = self.place(unique, storage, size, None, config)?;
        // The rectangle may still hold a removed image's texels.
        let texel_bytes = config.kind_of(storage.resource()).texel_bytes().unwrap_or(0);
        let clear = |level: Region| vec![0; (level.size.element_product() * texel_bytes) as usize];
        self.unwritten.insert(unique, entry.levels().map(clear).collect());
        Ok(self.issue_handle(unique))
    }

    pub fn remove(&mut self, id: ImageId) -> Result<()> {
        let (fingerprint, entry) = self.handles.remove(&id).ok_or(Error::StaleHandle("image"))?;
        let stored = self.stored_mut(fingerprint);
        stored.handles -= 1;
        if stored.handles == 0 {
            let packer = &mut self.arrays[entry.storage as usize];
            [entry.base, entry.tail].into_iter().for_each(|region| packer.free(region));
            self.stored.remove(&fingerprint);
            self.unwritten.remove(&fingerprint);
        }
        Ok(())
    }

    /// `role` names the handle in the error.
    pub fn entry(&self, id: ImageId, role: &'static str) -> Result<ImageEntry> {
        self.handles.get(&id).map(|&(_, entry)| entry).ok_or(Error::StaleHandle(role))
    }

    pub fn uv_rect(&self, id: ImageId) -> Result<Vec4> {
        let ImageEntry { storage, base, .. } = self.entry(id, "image")?;
        let size = self.arrays[storage as usize].next_extent().truncate().as_vec2();
        Ok(Vec4::from((base.origin.as_vec2() / size, (base.origin + base.size).as_vec2() / size)))
    }

    pub fn extent(&self, storage: Storage) -> UVec3 {
        self.arrays[storage as usize].array.extent()
    }

    /// Emits what changed since the last call, and tells whether an array was resized.
    pub fn flush(&mut self, config: &Config, emit: &mut impl FnMut(Upload<'_>)) -> bool {
        let mut resized = false;
        let hdr = config.has(Feature::HdrImages).then_some(Storage::Float);
        for storage in std::iter::once(Storage::Srgb).chain(hdr) {
            if let Some(extent) = self.arrays[storage as usize].resize() {
                emit(Upload::Resize { resource: storage.resource(), extent });
                resized = true;
            }
        }
        while let Some((fingerprint, chain)) = self.unwritten.pop_first() {
            let entry = self.stored[&fingerprint].entry;
            for (region, bytes) in entry.levels().zip(&chain) {
                emit(Upload::Texels { resource: entry.resource(), region, bytes });
            }
        }
        resized
    }

    fn place(
        &mut self,
        key: Fingerprint,
        storage: Storage,
        original: UVec2,
        still: Option<&Image>,
        config: &Config,
    ) -> Result<ImageEntry> {
        let size = size_within(original, config.layer_size());
        let packer = &mut self.arrays[storage as usize];
        let limit = packer.array.max_layers().into();
        let [base, tail] = packer.allocate(size).ok_or_else(|| Capacity::Images.full(limit))?;
        let entry = ImageEntry {
            storage,
            base,
            tail,
            size: original,
            video: still.is_none(),
            suggested_mask: still.and_then(Image::suggested_mask),
        };
        self.stored.insert(key, Stored { entry, handles: 0 });
        Ok(entry)
    }

    fn issue_handle(&mut self, fingerprint: Fingerprint) -> ImageId {
        let id = ImageId::from_bits(new_key());
        let stored = self.stored_mut(fingerprint);
        stored.handles += 1;
        let entry = stored.entry;
        self.handles.insert(id, (fingerprint, entry));
        id
    }

    fn stored_mut(&mut self, fingerprint: Fingerprint) -> &mut Stored {
        self.stored.get_mut(&fingerprint).expect("an image outlives its handles")
    }
}
