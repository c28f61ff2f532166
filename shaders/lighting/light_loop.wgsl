#define_import_path gobo::lights

// The loop over the lights that reach a surface.
//
//     var lights = gobo_lights(surface);
//     while gobo_next_light(&lights) {
//         radiance += lights.color * my_brdf(surface.normal, lights.to_light);
//     }
//
// Plain lights come first on every list. A loop over `gobo_next_plain_light`, ahead of that one, takes
// them with none of the code that the other lights need.

#import gobo::arriving::{gobo_arriving, gobo_light_direction, gobo_plain_arriving}
#import gobo::bindings::{gobo_view}
#import gobo::cluster::{GoboCandidates, gobo_candidate, gobo_candidates}
#import gobo::spot::{GOBO_SPOT_ROWS, GoboRay, GoboSpot, GoboSpotBounds, gobo_load_spot, gobo_load_spot_bounds}
#import gobo::spot::{gobo_ray, gobo_reaches}
#import gobo::surface::{GoboSurface}
#ifdef LAYERS
#import gobo::surface::{gobo_surface_layers}
#endif

struct GoboLights {
    to_light: vec3f, // unit length
    color: vec3f, // lux on a surface that faces the light
    listed: u32, // how many spots culling left on the list
    tested: u32, // how many of those have been loaded so far
    // The rest is private.
    surface: GoboSurface,
    is_opaque: bool,
    candidates: GoboCandidates,
    next: u32,
}

fn gobo_lights(surface: GoboSurface) -> GoboLights {
    var list = gobo_candidates(gobo_view.spot_grid, gobo_view.spot_count, surface.position);
#ifdef LAYERS
    // A plain light is on every layer and never tests them, so a surface on none is settled here.
    list.count = select(list.count, 0u, gobo_surface_layers == 0u);
#endif
    return GoboLights(vec3f(0.0), vec3f(0.0), list.count, 0u, surface, false, list, 0u);
}

// For an opaque surface. A light behind it is black, and reads neither its cookie nor its shadow.
fn gobo_front_lights(surface: GoboSurface) -> GoboLights {
    var lights = gobo_lights(surface);
    lights.is_opaque = true;
    return lights;
}

// Whether any light arrives. Much of a gobo is black, so a costly BRDF is worth this test.
fn gobo_shines(lights: GoboLights) -> bool {
    return any(lights.color != vec3f(0.0));
}

fn gobo_is_exposed(lights: ptr<function, GoboLights>) -> bool {
    return !(*lights).is_opaque | (dot((*lights).surface.normal, (*lights).to_light) > 0.0);
}

fn gobo_load_rest(row: u32, bounds: GoboSpotBounds) -> GoboSpot {
    var spot = gobo_load_spot(row);
    spot.bounds = bounds; // so that the compiler drops a second read of them
    return spot;
}

// Moves to the next plain light on the list, or returns false when there is none. A light that misses
// the surface is black, and is not skipped, so a cluster's pixels read the same light at the same time.
fn gobo_next_plain_light(lights: ptr<function, GoboLights>) -> bool {
    let surface = (*lights).surface;
    (*lights).to_light = surface.normal;
    (*lights).color = vec3f(0.0);
    if ((*lights).next >= (*lights).candidates.count) | (gobo_view.plain_count == 0u) {
        return false;
    }
    let candidate = gobo_candidate((*lights).candidates, (*lights).next);
    let is_plain = candidate.index < gobo_view.plain_count;
    (*lights).next += u32(is_plain);
    if is_plain & candidate.is_near {
        let row = candidate.index * GOBO_SPOT_ROWS;
        let bounds = gobo_load_spot_bounds(row);
        let ray = gobo_ray(bounds, surface.position - bounds.position);
        (*lights).tested += 1u;
        if gobo_reaches(bounds, ray) {
            (*lights).to_light = -ray.direction;
            if gobo_is_exposed(lights) {
                (*lights).color = gobo_plain_arriving(gobo_load_rest(row, bounds), ray, surface);
            }
        }
    }
    return is_plain;
}

// Moves to the next light that reaches the surface, or returns false when there is none.
fn gobo_next_light(lights: ptr<function, GoboLights>) -> bool {
    let list = (*lights).candidates;
    if (*lights).next >= list.count {
        return false;
    }
    var row = 0u;
    var bounds: GoboSpotBounds;
    var ray: GoboRay;
    var found = false;
    // Shading stays outside the search, so neighbouring pixels do the costly part together.
    loop {
        let candidate = gobo_candidate(list, (*lights).next);
        (*lights).next += 1u;
        if candidate.is_near {
            row = candidate.index * GOBO_SPOT_ROWS;
            bounds = gobo_load_spot_bounds(row);
            ray = gobo_ray(bounds, (*lights).surface.position - bounds.position);
            found = gobo_reaches(bounds, ray);
            (*lights).tested += 1u;
        }
        if found | ((*lights).next >= list.count) { break; }
    }
    if found {
        let spot = gobo_load_rest(row, bounds);
        (*lights).to_light = -gobo_light_direction(spot, ray);
        (*lights).color = vec3f(0.0);
        if gobo_is_exposed(lights) {
            (*lights).color = gobo_arriving(spot, ray, (*lights).surface);
        }
    }
    return found;
}
