//! A spot as a light: a cone, which an IES profile may narrow.

use glam::UVec2;
use gobo_core::check::require;
use gobo_core::record::{ExtrasRecord, ImageRecord, Law, OpticsRecord, SpotRecord};
use gobo_core::{Config, Feature};
use gobo_math::{ImageId, Mapping, Optics, Spot};

use super::description::{Assets, Description, Fixture, LightRecord, Shaping, Wheels};
use crate::volume::{Shape, Volume};
use crate::{ImageEntry, Result};

pub(super) fn describe(spot: &Spot, assets: Assets<'_>) -> Result<Description> {
    let spot = spot.sanitized()?;
    assets.check_layers(spot.layers)?;
    let cookies = [
        cookie(spot.cookie, "`cookie`", spot.mapping, assets)?,
        cookie(spot.second_cookie, "`second_cookie`", spot.mapping, assets)?,
    ];
    let profile = spot.profile.map(|id| assets.profiles.get(id)).transpose()?;
    let shaping = shaping(&spot, cookies[0], assets.config)?;

    let frame = spot.frame();
    let cone = |frame, angle| Volume {
        position: spot.position,
        frame,
        shape: Shape::Cone { angle, range: spot.range },
    };
    let angle = profile.map_or(spot.outer_angle, |lit| lit.forward_angle.min(spot.outer_angle));
    let lit_volume = profile
        .filter(|lit| lit.angle < angle)
        .map(|lit| cone(gobo_math::frame::frame(frame.to_world(lit.axis), frame.up), lit.angle));
    let [first, second] = cookies.map(|it| it.map_or(ImageRecord::NONE, |entry| entry.record()));
    let record = SpotRecord {
        is_resampled: cookies.iter().flatten().any(|entry| entry.size() != entry.region().size),
        ..SpotRecord::new(&spot, frame, first, !matches!(shaping, Shaping::None))
    };
    let extras = ExtrasRecord { second_cookie: second, layers: spot.layers };
    let falloff_terms = Law::of(spot.falloff).1;
    Ok(Description {
        volume: cone(frame, angle),
        lit_volume,
        shadow: spot.shadow,
        record: LightRecord::Light(record, Fixture { falloff_terms, extras, shaping }),
    })
}

fn cookie(
    id: Option<ImageId>,
    role: &'static str,
    mapping: Mapping,
    assets: Assets<'_>,
) -> Result<Option<ImageEntry>> {
    let Some(id) = id else { return Ok(None) };
    let entry = assets.images.entry(id, role)?;
    if mapping.is_omni() {
        assets.config.need(Feature::OmniCookies, "a panorama or a cube cookie")?;
    }
    let is_cross = (entry.aspect() * 3.0 / 4.0 - 1.0).abs() < 0.02;
    let UVec2 { x, y } = entry.size();
    require(
        mapping != Mapping::Cube || is_cross,
        "mapping",
        format_args!("is cube, which needs a cross of 4 by 3 faces, but {role} is {x} by {y} px"),
    )?;
    Ok(Some(entry))
}

/// Nothing if the optics change nothing, as with no cookie only shutters can.
fn shaping(spot: &Spot, cookie: Option<ImageEntry>, config: &Config) -> Result<Shaping> {
    let Spot { optics, second_cookie, second_rotation, .. } = spot;
    let has_shutters = optics.shutters.iter().any(|shutter| shutter.insertion > 0.0);
    let is_moved = cookie.is_some() && *optics != Optics::default();
    if !has_shutters && !is_moved && second_cookie.is_none() {
        return Ok(Shaping::None);
    }
    config.need(Feature::Optics, second_cookie.map_or("`optics`", |_| "`second_cookie`"))?;
    let second = |_| OpticsRecord::new(&optics.of_second_wheel(*second_rotation), None);
    let first = OpticsRecord::new(optics, cookie.map(|entry| entry.aspect()));
    let is_left_handed = config.world().left_handed;
    Ok(Shaping::Optics(Wheels { first, second: second_cookie.map(second), is_left_handed }))
}
