//! Fills a view's uniform block.

use glam::{UVec3, Vec3Swizzles, Vec4};
use gobo_core::record::{ClusterGrid, Record, SpotRecord, ViewBlock};

use super::Rig;
use crate::Camera;
use crate::camera::Rays;
use crate::image::Storage;
use crate::light::ListKind;

impl Rig {
    pub(super) fn view_block(
        &self,
        view: usize,
        camera: &Camera,
        rays: &Rays,
        [spot_grid, projector_grid]: [ClusterGrid; 2],
    ) -> ViewBlock {
        let [spot_count, projector_count] =
            self.lists.each_ref().map(|list| list.items.len() as u32);
        let texel = |extent: UVec3| extent.max(UVec3::ONE).xy().as_vec2().recip();
        let [srgb, float] =
            [Storage::Srgb, Storage::Float].map(|array| texel(self.images.extent(array)));
        let lights = &self.lists[ListKind::Lights as usize].items;
        let sun = lights.iter().position(|light| light.settings.is_sun() && light.shows_in(view));
        let haze = camera.haze_in(self.haze);
        ViewBlock {
            world_from_view: camera.view_from_world.as_dmat4().inverse().as_mat4(),
            ray_from_offset: rays.ray_from_offset,
            offset_from_ray: rays.offset_from_ray,
            depth_from_ndc: rays.depth_from_ndc,
            viewport: Vec4::from((camera.origin.as_vec2(), camera.size.as_vec2())),
            origin: rays.origin,
            perspective: rays.perspective.into(),
            backward: -rays.forward(),
            depth_per_w: rays.depth_per_w,
            image_texel: Vec4::from((srgb, float)),
            spot_grid,
            projector_grid,
            spot_count,
            plain_count: lights.partition_point(|light| light.is_plain) as u32,
            projector_count,
            first_projector_row: spot_count * SpotRecord::ROWS as u32,
            sky_depth: rays.sky_depth,
            shadow_texel: texel(self.shadows.extent()),
            haze: haze.density,
            haze_anisotropy: haze.anisotropy,
            near_depth: rays.near_depth,
            handedness: if self.config.world().left_handed { -1.0 } else { 1.0 },
            exposure: camera.exposure,
            sun: sun.map_or(spot_count, |index| index as u32),
            config_stamp: 0,
        }
    }
}
