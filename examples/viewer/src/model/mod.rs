//! A glTF file's meshes, base colours, camera and spots.

mod geometry;
mod opening;
mod reader;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use glam::{Mat4, Vec3};
use gobo::gltf::NamedSpot;
use image::RgbaImage;

use crate::mesh::Mesh;
use crate::scene::{Camera, Document, Fault, FaultAt, MAX_OBJECTS, Object};
pub use opening::scene_around;

#[derive(Default)]
pub struct Model {
    pub primitives: Vec<Primitive>,
    /// An index into `primitives`, and where a node puts it.
    pub parts: Vec<(usize, Mat4)>,
    pub textures: Vec<Texture>,
    pub spots: Vec<NamedSpot>,
    pub camera: Option<Camera>,
    pub skipped: BTreeSet<String>,
}

pub struct Primitive {
    pub mesh: Mesh,
    pub color: Vec3,
    pub roughness: f32,
    /// An index into [`Model::textures`].
    pub texture: Option<usize>,
}

pub struct Texture {
    pub pixels: RgbaImage,
    pub wrap: [gltf::texture::WrappingMode; 2],
}

/// The models of a scene, each read once.
#[derive(Default)]
pub struct Models(HashMap<PathBuf, Model>);

impl Models {
    pub fn load(document: &Document) -> Result<Self, Fault> {
        let (mut models, mut parts) = (Self::default(), 0);
        for (index, object) in document.scene.objects.iter().enumerate() {
            let Some(path) = object.model.as_ref().map(|written| document.resolve(written)) else {
                continue;
            };
            if !models.0.contains_key(&path) {
                models.0.insert(path.clone(), Model::open(&path).at_key("object", index, "model")?);
            }
            parts += models.0[&path].parts.len();
            check_parts(parts).at_key("object", index, "model")?;
        }
        Ok(models)
    }

    /// The model of each object that has one.
    pub fn of(&self, document: &Document, object: &Object) -> Option<&Model> {
        self.0.get(&document.resolve(object.model.as_ref()?))
    }

    /// A line for each thing that is not drawn.
    pub fn skipped(&self) -> Vec<String> {
        let lines = self.0.iter().flat_map(|(path, model)| {
            model.skipped.iter().map(|what| format!("{}: skipped {what}", path.display()))
        });
        lines.collect()
    }
}

fn check_parts(count: usize) -> Result<()> {
    ensure!(count <= MAX_OBJECTS, "the models' parts are over the limit of {MAX_OBJECTS}");
    Ok(())
}
