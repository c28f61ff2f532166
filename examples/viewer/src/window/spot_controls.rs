//! A control for every field of a spot.

use egui::Ui;

use super::widgets::{
    choice, color, image, numbers, optional, row, section, shadow, slider, toggle,
};
use crate::scene::{FalloffKind, MappingKind, OpticsEntry, SpotEntry};

pub fn show(ui: &mut Ui, spot: &mut SpotEntry) {
    section(ui, "Lamp", true, |ui| {
        numbers(ui, "Position", &mut spot.position);
        numbers(ui, "Target", &mut spot.target);
        numbers(ui, "Up", &mut spot.up);
        color(ui, "Colour", &mut spot.color);
        slider(ui, "Intensity", &mut spot.intensity, 0.0..=100_000.0);
    });
    section(ui, "Cone and cookie", true, |ui| cone(ui, spot));
    section(ui, "Falloff", true, |ui| falloff(ui, spot));
    section(ui, "Optics", false, |ui| optics(ui, &mut spot.optics));
    section(ui, "Shadow and beam", false, |ui| {
        shadow(
            ui,
            &mut spot.shadow,
            &mut spot.shadow_resolution,
            &mut spot.shadow_softness,
            &mut spot.shadow_near,
        );
        toggle(ui, "Beam", &mut spot.beam);
    });
}

fn cone(ui: &mut Ui, spot: &mut SpotEntry) {
    let widest = match (&spot.cookie, spot.mapping) {
        (Some(_), MappingKind::Matrix) => 89.0,
        (Some(_), MappingKind::Angular) => 90.0,
        _ => 180.0,
    };
    slider(ui, "Outer angle", &mut spot.outer_angle, 0.25..=widest);
    spot.inner_angle = spot.inner_angle.min(spot.outer_angle);
    slider(ui, "Inner angle", &mut spot.inner_angle, 0.0..=spot.outer_angle);
    choice(ui, "Cone", &mut spot.cone);
    image(ui, "Cookie", &mut spot.cookie);
    toggle(ui, "Linear image", &mut spot.linear);
    choice(ui, "Mapping", &mut spot.mapping);
    row(ui, "IES profile", |ui| match &spot.ies {
        Some(path) if ui.button("Remove").on_hover_text(path).clicked() => spot.ies = None,
        Some(_) => {}
        None => _ = ui.weak("drop an .ies file"),
    });
}

fn falloff(ui: &mut Ui, spot: &mut SpotEntry) {
    choice(ui, "Falloff", &mut spot.falloff);
    let polynomial = spot.falloff == FalloffKind::Polynomial;
    spot.coefficients = polynomial.then(|| spot.coefficients.unwrap_or([1.0, 0.0, 1.0]));
    if let Some(coefficients) = &mut spot.coefficients {
        numbers(ui, "Coefficients", coefficients);
    }
    if spot.falloff == FalloffKind::Power {
        slider(ui, "Decay", &mut spot.decay, 0.0..=4.0);
    }
    if let Some(range) = optional(ui, "Limit range", &mut spot.range, 10.0) {
        slider(ui, "Range", range, 0.1..=1000.0);
    }
}

fn optics(ui: &mut Ui, optics: &mut OpticsEntry) {
    slider(ui, "Rotation", &mut optics.rotation, -180.0..=180.0);
    numbers(ui, "Scale", &mut optics.scale);
    numbers(ui, "Offset", &mut optics.offset);
    toggle(ui, "Tiling", &mut optics.tiling);
    toggle(ui, "Rectangular", &mut optics.rectangular);
    choice(ui, "Mask", &mut optics.mask);
    for (side, name) in ["Left", "Right", "Top", "Bottom"].into_iter().enumerate() {
        slider(ui, &format!("{name} shutter"), &mut optics.shutters[side], 0.0..=1.0);
        slider(ui, "  its angle", &mut optics.shutter_angles[side], -45.0..=45.0);
    }
    slider(ui, "Blade softness", &mut optics.shutter_softness, 0.0..=0.5);
    slider(ui, "Focus distance", &mut optics.focus_distance, 0.1..=1000.0);
    slider(ui, "Aperture", &mut optics.aperture, 0.0..=0.5);
}
