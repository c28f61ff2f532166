//! Reads a primitive's triangles, trusting none of the file's counts.

use anyhow::{Context, Result, ensure};
use glam::{Vec2, Vec3};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::Mode;
use gltf::{Accessor, Semantic};

use crate::mesh::{Mesh, Vertex};

/// Of all a model's triangles together. They fit the smallest buffer that a device may offer.
const MAX_CORNERS: usize = 8_000_000;

/// `None` for points and lines. `corners` counts what the model has used of its limit.
pub fn read(
    primitive: &gltf::Primitive,
    buffers: &[Vec<u8>],
    uv_set: u32,
    corners: &mut usize,
) -> Result<Option<Mesh>> {
    use DataType::{F32, U8, U16, U32};
    for (name, accessor, dimensions, types) in [
        ("positions", primitive.get(&Semantic::Positions), Dimensions::Vec3, &[F32][..]),
        ("normals", primitive.get(&Semantic::Normals), Dimensions::Vec3, &[F32]),
        (
            "texture coordinates",
            primitive.get(&Semantic::TexCoords(uv_set)),
            Dimensions::Vec2,
            &[F32, U8, U16],
        ),
        ("indices", primitive.indices(), Dimensions::Scalar, &[U8, U16, U32]),
    ] {
        let Some(accessor) = accessor else { continue };
        ensure!(
            accessor.dimensions() == dimensions && types.contains(&accessor.data_type()),
            "its {name} have the wrong type"
        );
        check(&accessor, buffers).with_context(|| format!("its {name}"))?;
    }

    let reader = primitive.reader(|buffer| buffers.get(buffer.index()).map(Vec::as_slice));
    let positions: Vec<Vec3> =
        reader.read_positions().context("it has no positions")?.map(Vec3::from).collect();
    ensure!(
        positions.iter().all(|position| position.abs().cmple(Vec3::splat(1e9)).all()),
        "a position is too large, or not finite"
    );
    let order = reader.read_indices().map_or_else(
        || (0..positions.len() as u32).collect(),
        |indices| indices.into_u32().collect::<Vec<_>>(),
    );
    ensure!(
        order.iter().all(|&index| (index as usize) < positions.len()),
        "an index is past the last vertex"
    );
    let Some(indices) = triangles(primitive.mode(), order) else { return Ok(None) };
    *corners += indices.len().max(positions.len());
    ensure!(
        *corners <= MAX_CORNERS,
        "the model is over the limit of {MAX_CORNERS} triangle corners"
    );

    let mut normals = reader.read_normals().into_iter().flatten().map(Vec3::from);
    let mut uvs =
        reader.read_tex_coords(uv_set).into_iter().flat_map(|uvs| uvs.into_f32()).map(Vec2::from);
    let vertex = |position| Vertex {
        position,
        normal: normals.next().unwrap_or_default().normalize_or_zero(),
        uv: uvs.next().filter(|uv| uv.is_finite()).unwrap_or_default(),
    };
    let mesh = Mesh { vertices: positions.into_iter().map(vertex).collect(), indices };
    Ok(Some(if primitive.get(&Semantic::Normals).is_some() { mesh } else { faceted(&mesh) }))
}

pub fn view_bytes<'a>(view: &gltf::buffer::View, buffers: &'a [Vec<u8>]) -> Result<&'a [u8]> {
    let bytes = buffers[view.buffer().index()]
        .get(view.offset()..)
        .and_then(|rest| rest.get(..view.length()));
    bytes.with_context(|| format!("buffer view {} runs past its buffer", view.index()))
}

fn check(accessor: &Accessor, buffers: &[Vec<u8>]) -> Result<()> {
    let fits = |view: gltf::buffer::View, offset: usize, count: usize, size: usize| {
        ensure!(
            (1..=MAX_CORNERS).contains(&count),
            "number {count}, outside the limits of 1 and {MAX_CORNERS}"
        );
        let (stride, length) = (view.stride().unwrap_or(size), view_bytes(&view, buffers)?.len());
        ensure!(
            stride >= size && offset.saturating_add(stride * (count - 1) + size) <= length,
            "run past their buffer view"
        );
        Ok(())
    };
    ensure!(accessor.count() <= MAX_CORNERS, "are over the limit of {MAX_CORNERS}");
    if let Some(view) = accessor.view() {
        fits(view, accessor.offset(), accessor.count(), accessor.size())?;
    }
    let Some(sparse) = accessor.sparse() else { return Ok(()) };
    let (indices, values) = (sparse.indices(), sparse.values());
    ensure!(accessor.view().is_some(), "are sparse with no base, which the viewer does not read");
    fits(indices.view(), indices.offset(), sparse.count(), indices.index_type().size())?;
    fits(values.view(), values.offset(), sparse.count(), accessor.size())
}

fn triangles(mode: Mode, mut order: Vec<u32>) -> Option<Vec<u32>> {
    let runs = order.windows(3);
    let indices: Vec<u32> = match mode {
        Mode::TriangleStrip => runs
            .enumerate()
            .flat_map(|(index, run)| [run[index % 2], run[1 - index % 2], run[2]])
            .collect(),
        Mode::TriangleFan => runs.flat_map(|run| [order[0], run[1], run[2]]).collect(),
        Mode::Triangles => {
            order.truncate(order.len() / 3 * 3);
            order
        }
        _ => Vec::new(),
    };
    (!indices.is_empty()).then_some(indices)
}

/// What the specification asks for where a mesh has no normals.
fn faceted(mesh: &Mesh) -> Mesh {
    let flatten = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize]);
        let normal = (b.position - a.position).cross(c.position - a.position).normalize_or_zero();
        [a, b, c].map(|vertex| Vertex { normal, ..vertex })
    };
    Mesh {
        vertices: mesh.indices.as_chunks().0.iter().flat_map(flatten).collect(),
        indices: (0..mesh.indices.len() as u32).collect(),
    }
}
