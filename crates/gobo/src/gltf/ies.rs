//! `EXT_lights_ies`

use std::collections::HashMap;
use std::f32::consts::PI;
use std::sync::Arc;

use ::gltf::json::{Root, Value, deserialize::from_value};
use gobo_math::Profile;

use super::{files, item, malformed};
use crate::glam::{Mat4, Vec3};
use crate::{Cone, Error, Spot};

pub(super) const EXTENSION: &str = "EXT_lights_ies";

type Fetch<'a> = &'a mut dyn FnMut(&str) -> Result<Vec<u8>, Error>;

/// A file's profiles, each read when a node first uses it.
pub(super) struct Profiles<'a> {
    root: &'a Root,
    blob: Option<&'a [u8]>,
    fetch: Fetch<'a>,
    read: HashMap<usize, Arc<Profile>>,
}

impl<'a> Profiles<'a> {
    pub fn new(root: &'a Root, blob: Option<&'a [u8]>, fetch: Fetch<'a>) -> Self {
        Self { root, blob, fetch, read: HashMap::new() }
    }

    /// The light shines every way, so only its profile shapes it.
    pub fn spot(
        &mut self,
        instance: &Value,
        world_from_node: Mat4,
    ) -> Result<(Spot, Arc<Profile>), Error> {
        let field = |name: &str, default: Value| instance.get(name).cloned().unwrap_or(default);
        let wrong = |error| malformed(format!("{EXTENSION}: {error}"));
        let index: usize = from_value(field("light", Value::Null)).map_err(wrong)?;
        let multiplier: f32 = from_value(field("multiplier", 1.into())).map_err(wrong)?;
        let color: [f32; 3] = from_value(field("color", vec![1; 3].into())).map_err(wrong)?;
        let spot = Spot::from_transform(world_from_node)
            .with_color(Vec3::from(color).clamp(Vec3::ZERO, Vec3::ONE))
            .with_intensity(multiplier)
            .with_cone(Cone::Hard)
            .with_outer_angle(PI)
            .with_inner_angle(PI);
        if !self.read.contains_key(&index) {
            let profile = Profile::from_ies(&self.bytes(index)?);
            let profile =
                profile.map_err(|cause| malformed(format!("IES profile {index}: {cause}")))?;
            self.read.insert(index, Arc::new(profile));
        }
        Ok((spot, self.read[&index].clone()))
    }

    fn bytes(&mut self, index: usize) -> Result<Vec<u8>, Error> {
        let extension = self.root.extensions.as_ref().and_then(|all| all.others.get(EXTENSION));
        let list = extension.and_then(|extension| extension["lights"].as_array());
        let light = item(list.map_or(&[], Vec::as_slice), index, "IES profile")?;
        match (light["uri"].as_str(), light["bufferView"].as_u64()) {
            (Some(uri), _) => self.uri(uri),
            (None, Some(view)) => self.buffer_view(view as usize),
            (None, None) => {
                Err(malformed(format!("IES profile {index} has no `uri` and no `bufferView`")))
            }
        }
    }

    fn uri(&mut self, uri: &str) -> Result<Vec<u8>, Error> {
        files::decode_data_uri(uri).unwrap_or_else(|| (self.fetch)(uri))
    }

    fn buffer_view(&mut self, index: usize) -> Result<Vec<u8>, Error> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let fetched = item(&self.root.buffers, view.buffer.value(), "buffer")?
            .uri
            .as_deref()
            .map(|uri| self.uri(uri))
            .transpose()?;
        let buffer = fetched.as_deref().or(self.blob).unwrap_or_default();
        let [start, length] = [view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0]
            .map(|size| usize::try_from(size).unwrap_or(usize::MAX));
        let bytes = buffer.get(start..).and_then(|rest| rest.get(..length));
        bytes
            .map(<[u8]>::to_vec)
            .ok_or_else(|| malformed(format!("buffer view {index} runs past its buffer")))
    }
}
