//! A control for every field of a spot.

use egui::Ui;

use super::widgets::{choice, color, image, numbers, optional, section, shadow, slider, toggle};
use crate::scene::{FalloffKind, MappingKind, SpotEntry};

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
