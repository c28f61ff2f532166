//! A control for every field of a projector.

use egui::Ui;

use super::widgets::{choice, image, numbers, section, shadow, slider, toggle};
use crate::scene::{LensKind, ProjectorEntry};

pub fn show(ui: &mut Ui, projector: &mut ProjectorEntry) {
    section(ui, "Look", true, |ui| look(ui, projector));
    section(ui, "Lens", true, |ui| lens(ui, projector));
    section(ui, "Shadow", false, |ui| {
        shadow(
            ui,
            &mut projector.shadow,
            &mut projector.shadow_resolution,
            &mut projector.shadow_softness,
            &mut projector.shadow_near,
        );
    });
    section(ui, "Keystone", false, |ui| {
        let corners = ["Top left", "Top right", "Bottom right", "Bottom left"];
        corners
            .into_iter()
            .zip(&mut projector.keystone)
            .for_each(|(name, offset)| numbers(ui, name, offset));
    });
    section(ui, "Place", false, |ui| {
        numbers(ui, "Position", &mut projector.position);
        numbers(ui, "Target", &mut projector.target);
        numbers(ui, "Up", &mut projector.up);
        slider(ui, "Near", &mut projector.near, 0.0..=1000.0);
        slider(ui, "Far", &mut projector.far, 0.0..=1000.0);
    });
}

fn look(ui: &mut Ui, projector: &mut ProjectorEntry) {
    let mut chosen = Some(projector.image.clone());
    image(ui, "Image", &mut chosen);
    if let Some(path) = chosen {
        projector.image = path;
    }
    toggle(ui, "Linear image", &mut projector.linear);
    choice(ui, "Blend", &mut projector.blend);
    toggle(ui, "Lit", &mut projector.lit);
    slider(ui, "Opacity", &mut projector.opacity, 0.0..=1.0);
    slider(ui, "Intensity", &mut projector.intensity, 0.0..=8.0);
    numbers(ui, "Crop", &mut projector.crop);
    slider(ui, "Edge falloff", &mut projector.edge_falloff, 0.0..=0.5);
    toggle(ui, "Back faces", &mut projector.back_faces);
}

fn lens(ui: &mut Ui, projector: &mut ProjectorEntry) {
    let before = projector.shape;
    choice(ui, "Shape", &mut projector.shape);
    if projector.shape != before {
        let rect = projector.shape == LensKind::Rect;
        (projector.width, projector.height) = (rect.then_some(2.0), rect.then_some(2.0));
        (projector.focal_length, projector.fov_y, projector.throw_ratio) =
            ((!rect).then_some(35.0), None, None);
    }
    let sensor_height = projector.focal_length.map(|_| &mut projector.sensor_height);
    for (label, value, range) in [
        ("Focal length", projector.focal_length.as_mut(), 8.0..=200.0),
        ("Sensor height", sensor_height, 4.0..=70.0),
        ("Field of view", projector.fov_y.as_mut(), 1.0..=150.0),
        ("Throw ratio", projector.throw_ratio.as_mut(), 0.2..=8.0),
        ("Width", projector.width.as_mut(), 0.05..=20.0),
        ("Height", projector.height.as_mut(), 0.05..=20.0),
    ] {
        if let Some(value) = value {
            slider(ui, label, value, range);
        }
    }
    numbers(ui, "Lens shift", &mut projector.lens_shift);
}
