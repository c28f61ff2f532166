#define_import_path gobo::cluster

// Clustered shading (Olsson, Billeter and Assarsson, 2012): finds the few lights that may reach a
// point, in the order of their records.
//
// The cluster comes from the world position rather than the pixel, so it does not depend on the
// viewport or the depth convention, and a point outside the view safely gets every light.

#ifdef CULLING
#import gobo::bindings::{gobo_cluster_word, gobo_view}
#endif
#import gobo::types::{GoboGrid}

// The places from `start` to `end` in the table of clusters.
struct GoboCandidates {
    start: u32,
    end: u32,
    depth_step: u32,
}

struct GoboCandidate {
    index: u32,
    is_near: bool,
}

#ifdef CULLING
const GOBO_LAST_STEP: u32 = #{ClusterGrid::LAST_STEP}u;

#record GoboClusterEntry gobo_unpack_cluster_entry

// A float's bits grow like its logarithm, and are the same on every GPU, as `log2` is not.
fn gobo_depth_step(grid: GoboGrid, depth: f32) -> u32 {
    let bits = bitcast<u32>(max(depth + grid.depth_offset, grid.first_depth));
    let steps = f32(bits - bitcast<u32>(grid.first_depth)) * grid.steps_per_bit;
    return u32(round(min(steps, f32(GOBO_LAST_STEP))));
}

fn gobo_candidates(grid: GoboGrid, count: u32, position: vec3f) -> GoboCandidates {
    let ray = gobo_view.ray_from_offset * (position - gobo_view.origin);
    let w = select(1.0, ray.z, gobo_view.perspective != 0u);
    let in_view = max(abs(ray.x), abs(ray.y)) < w * 0.999999; // so that no tile rounds off the edge
    let tile = vec2u((0.5 + ray.xy / select(1.0, w, in_view) * vec2f(0.5, -0.5)) * grid.tiles);
    let depth_step = gobo_depth_step(grid, ray.z);
    let cluster = ((tile.y * grid.columns + tile.x) * (GOBO_LAST_STEP + 1u) + depth_step) >> grid.slice_shift;
    let header = grid.table + select(grid.everything, cluster, in_view);
    return GoboCandidates(gobo_cluster_word(header), gobo_cluster_word(header + 1u), depth_step);
}

// The light at `place` on the list. It is not near if its span of depth misses the point.
fn gobo_candidate(list: GoboCandidates, place: u32) -> GoboCandidate {
    let entry = gobo_unpack_cluster_entry(gobo_cluster_word(place));
    return GoboCandidate(entry.index, (entry.first_step <= list.depth_step) & (list.depth_step <= entry.last_step));
}
#else
fn gobo_candidates(grid: GoboGrid, count: u32, position: vec3f) -> GoboCandidates {
    return GoboCandidates(0u, count, 0u);
}

fn gobo_candidate(list: GoboCandidates, place: u32) -> GoboCandidate {
    return GoboCandidate(place, true);
}
#endif
