//! Gives each light's maps their places in the depth array.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::{UVec2, UVec3};
use gobo_core::record::{ROW_WORDS, Record, ShadowLink};
use gobo_core::{Capacity, Config, Error, Feature};
use gobo_math::FieldError;

use super::projection::ShadowProjection;
use crate::array::Array;
use crate::guillotine::Guillotine;
use crate::{LightId, Region, Result, ShadowMap};

/// One light's maps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Maps {
    projection: ShadowProjection,
    regions: [Option<Region>; 6],
}

pub(crate) struct ShadowAtlas {
    array: Array,
    packer: Guillotine,
    lights: BTreeMap<LightId, Maps>,
}

impl ShadowAtlas {
    pub fn new(config: &Config) -> Self {
        let array = Array::new(config.shadow_layer_size(), config.max_shadow_layers());
        Self { packer: Guillotine::new(array.side()), array, lights: BTreeMap::new() }
    }

    /// In the order of their handles.
    pub fn lights(&self) -> &BTreeMap<LightId, Maps> {
        &self.lights
    }

    pub fn extent(&self) -> UVec3 {
        self.array.extent()
    }

    /// The array's new size, if it needs one.
    pub fn resize(&mut self) -> Option<UVec3> {
        self.array.resize(self.packer.used())
    }

    /// Gives a light the maps that `projection` calls for, or none. A refusal changes nothing.
    pub fn set(
        &mut self,
        light: LightId,
        projection: Option<ShadowProjection>,
        config: &Config,
    ) -> Result<()> {
        let Some(projection) = projection else {
            self.remove(light);
            return Ok(());
        };
        check(&projection, config)?;
        let shape = |projection: &ShadowProjection| (projection.faces, projection.side());
        match self.lights.get_mut(&light) {
            Some(kept) if shape(&kept.projection) == shape(&projection) => {
                kept.projection = projection
            }
            _ if projection.side() > self.array.side() => self.grow_layers(light, projection)?,
            old => {
                let mut packer = self.packer.clone();
                old.inspect(|old| old.free(&mut packer));
                self.lights.insert(light, Maps::allocate(projection, &self.array, &mut packer)?);
                self.packer = packer;
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, light: LightId) {
        self.lights.remove(&light).inspect(|maps| maps.free(&mut self.packer));
    }

    /// Moves every map into layers that are large enough for `projection`, within the same memory.
    fn grow_layers(&mut self, light: LightId, projection: ShadowProjection) -> Result<()> {
        let array = self.array.enlarged(projection.side().next_power_of_two());
        let array = array.ok_or(full(&self.array))?;
        let mut packer = Guillotine::new(array.side());
        let others = self.lights.iter().filter(|(other, _)| **other != light);
        let mut projections: Vec<_> = others
            .map(|(&other, maps)| (other, maps.projection))
            .chain([(light, projection)])
            .collect();
        projections.sort_by_key(|(_, projection)| Reverse(projection.side()));
        let place =
            |(light, projection)| Ok((light, Maps::allocate(projection, &array, &mut packer)?));
        self.lights = projections.into_iter().map(place).collect::<Result<_>>()?;
        (self.array, self.packer) = (array, packer);
        Ok(())
    }
}

fn full(array: &Array) -> Error {
    Capacity::ShadowMaps.full(array.max_layers().into())
}

fn check(projection: &ShadowProjection, config: &Config) -> Result<()> {
    config.need(Feature::Shadows, "`shadow`")?;
    if projection.is_soft() {
        config.need(Feature::SoftShadows, "`shadow_radius`")?;
    }
    let (resolution, limit) = (projection.resolution(), config.max_shadow_resolution());
    if resolution <= limit {
        return Ok(());
    }
    let problem = format!("is {resolution}, over this device's limit of {limit}");
    Err(FieldError::new("shadow_resolution", problem).into())
}

impl Maps {
    fn allocate(
        projection: ShadowProjection,
        array: &Array,
        packer: &mut Guillotine,
    ) -> Result<Self> {
        let (mut regions, size) = ([None; 6], UVec2::splat(projection.side()));
        for region in &mut regions[..projection.faces] {
            *region = Some(packer.allocate(size, array.max_layers()).ok_or(full(array))?);
        }
        Ok(Self { projection, regions })
    }

    fn free(&self, packer: &mut Guillotine) {
        self.regions().for_each(|region| packer.free(region));
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.regions.iter().flatten().copied()
    }

    /// Adds each map's record to the table.
    pub fn append(&self, table: &mut Vec<u32>) -> ShadowLink {
        let row = (table.len() / ROW_WORDS) as u32;
        self.regions().for_each(|region| _ = self.projection.record(region).append(table));
        self.projection.link(row)
    }

    pub fn faces(&self, light: LightId) -> impl Iterator<Item = ShadowMap> {
        self.regions().enumerate().map(move |(face, region)| {
            let (clip_from_world, planes) = self.projection.matrix_and_planes(face);
            ShadowMap { light, clip_from_world, planes, region, whole_layer: false }
        })
    }
}
