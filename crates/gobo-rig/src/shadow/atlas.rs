//! Gives each light's maps their places in the depth array.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::{UVec2, UVec3};
use gobo_core::record::{ROW_WORDS, Record, ShadowLink};
use gobo_core::{Capacity, Config, Error, Feature};
use gobo_math::FieldError;

use super::layers::{Layers, Slot};
use super::projection::ShadowProjection;
use crate::array::Array;
use crate::{LightId, Region, Result, ShadowMap};

/// One light's maps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Maps {
    projection: ShadowProjection,
    slots: [Option<Slot>; 6],
}

pub(crate) struct ShadowAtlas {
    layers: Layers,
    lights: BTreeMap<LightId, Maps>,
}

impl ShadowAtlas {
    pub fn new(config: &Config) -> Self {
        let array = Array::new(config.shadow_layer_size(), config.max_shadow_layers());
        Self { layers: Layers::new(array), lights: BTreeMap::new() }
    }

    /// In the order of their handles.
    pub fn lights(&self) -> &BTreeMap<LightId, Maps> {
        &self.lights
    }

    pub fn extent(&self) -> UVec3 {
        self.layers.array.extent()
    }

    /// The array's new size, if it needs one.
    pub fn resize(&mut self) -> Option<UVec3> {
        self.layers.resize()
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
            _ if projection.side() > self.layers.array.side() => {
                self.grow_layers(light, projection)?
            }
            old => {
                let mut layers = self.layers.clone();
                old.inspect(|old| old.free(&mut layers));
                self.lights.insert(light, Maps::allocate(projection, &mut layers)?);
                self.layers = layers;
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, light: LightId) {
        self.lights.remove(&light).inspect(|maps| maps.free(&mut self.layers));
    }

    /// Moves every map into layers that are large enough for `projection`, within the same memory.
    fn grow_layers(&mut self, light: LightId, projection: ShadowProjection) -> Result<()> {
        let array = self.layers.array.enlarged(projection.side().next_power_of_two());
        let mut layers = Layers::new(array.ok_or(full(&self.layers))?);
        let others = self.lights.iter().filter(|(other, _)| **other != light);
        let mut projections: Vec<_> = others
            .map(|(&other, maps)| (other, maps.projection))
            .chain([(light, projection)])
            .collect();
        projections.sort_by_key(|(_, projection)| Reverse(projection.side()));
        let place = |(light, projection)| Ok((light, Maps::allocate(projection, &mut layers)?));
        self.lights = projections.into_iter().map(place).collect::<Result<_>>()?;
        self.layers = layers;
        Ok(())
    }
}

fn full(layers: &Layers) -> Error {
    Capacity::ShadowMaps.full(layers.array.max_layers().into())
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
    fn allocate(projection: ShadowProjection, layers: &mut Layers) -> Result<Self> {
        let mut slots = [None; 6];
        for slot in &mut slots[..projection.faces] {
            *slot = Some(layers.allocate(UVec2::splat(projection.side())).ok_or(full(layers))?);
        }
        Ok(Self { projection, slots })
    }

    fn free(&self, layers: &mut Layers) {
        self.slots.iter().flatten().for_each(|&slot| layers.free(slot));
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.slots.iter().flatten().map(|slot| slot.region)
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
