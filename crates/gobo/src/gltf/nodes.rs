//! Where a glTF scene puts its nodes.

use ::gltf::json::{Node, Root};

use super::{item, malformed};
use crate::Error;
use crate::glam::{Mat4, Quat, Vec3};

/// Each node of the default scene, or else of the first, with its world transform.
pub(super) fn in_default_scene(root: &Root) -> Result<Vec<(usize, Mat4)>, Error> {
    if root.scenes.is_empty() {
        return Ok(Vec::new());
    }
    let scene = item(&root.scenes, root.scene.map_or(0, |scene| scene.value()), "scene")?;
    let mut waiting: Vec<_> =
        scene.nodes.iter().rev().map(|node| (node.value(), Mat4::IDENTITY)).collect();
    let (mut placed, mut seen) = (Vec::new(), vec![false; root.nodes.len()]);
    while let Some((index, world_from_parent)) = waiting.pop() {
        let node = item(&root.nodes, index, "node")?;
        if std::mem::replace(&mut seen[index], true) {
            return Err(malformed(format!(
                "node {index} has more than one parent, or is its own ancestor"
            )));
        }
        let world_from_node = world_from_parent * parent_from_node(node);
        placed.push((index, world_from_node));
        waiting.extend(
            node.children.iter().flatten().rev().map(|child| (child.value(), world_from_node)),
        );
    }
    Ok(placed)
}

fn parent_from_node(node: &Node) -> Mat4 {
    let composed = || {
        Mat4::from_scale_rotation_translation(
            node.scale.map_or(Vec3::ONE, Vec3::from),
            node.rotation
                .map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation.0).normalize()),
            node.translation.map_or(Vec3::ZERO, Vec3::from),
        )
    };
    node.matrix.as_ref().map_or_else(composed, Mat4::from_cols_array)
}
