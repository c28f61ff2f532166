#define_import_path gobo::lights

// The loop over the lights that reach a surface.
//
//     var lights = gobo_lights(surface);
//     while gobo_next_light(&lights) {
//         radiance += lights.color * my_brdf(surface.normal, lights.to_light);
//     }

#import gobo::arriving::{gobo_arriving, gobo_shares_a_layer, gobo_to_light}
#import gobo::bindings::{gobo_view}
#import gobo::cluster::{GoboCandidates, gobo_candidate, gobo_candidates}
#import gobo::spot::{GOBO_SPOT_ROWS, GoboRay, gobo_load_spot, gobo_load_spot_bounds, gobo_ray, gobo_reaches}
#import gobo::surface::{GoboSurface}
#ifdef LAYERS
#import gobo::surface::{gobo_surface_layers}
#endif

struct GoboLights {
    to_light: vec3f, // unit length
    color: vec3f, // lux on a surface that faces the light
    listed: u32, // how many spots culling left on the list
    tested: u32, // how many of those have been loaded so far
    yields_misses: bool, // whether a light that is near, but misses the surface, comes too, as black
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
    list.end = select(list.end, list.start, gobo_surface_layers == 0u);
#endif
    return GoboLights(vec3f(0.0), vec3f(0.0), list.end - list.start, 0u, false, surface, false, list, list.start);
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

// Loads the bounds of the ray's light, fills in the ray, and tells whether they hold the surface.
fn gobo_test_light(lights: ptr<function, GoboLights>, ray: ptr<function, GoboRay>) -> bool {
    let bounds = gobo_load_spot_bounds((*ray).row);
    *ray = gobo_ray((*ray).row, bounds, (*lights).surface.position - bounds.position);
    (*lights).tested += 1u;
    return gobo_reaches(*ray);
}

// Stops at the next light to yield. Shading stays outside this search, so that neighbouring pixels
// do the costly part together. With `yields_misses` they also do it for the same light.
fn gobo_search(lights: ptr<function, GoboLights>, ray: ptr<function, GoboRay>) -> bool {
    var found = false;
    while (*lights).next < (*lights).candidates.end {
        let candidate = gobo_candidate((*lights).candidates, (*lights).next);
        (*lights).next += 1u;
        (*ray).row = candidate.index * GOBO_SPOT_ROWS;
        found = candidate.is_near && ((*lights).yields_misses || gobo_test_light(lights, ray));
        if found { break; }
    }
    return found;
}

// Moves to the next light that reaches the surface, or returns false when there is none.
fn gobo_next_light(lights: ptr<function, GoboLights>) -> bool {
    let surface = (*lights).surface;
    var ray: GoboRay;
    let found = gobo_search(lights, &ray);
    var to_light = surface.normal;
    var color = vec3f(0.0);
    if found {
        if !(*lights).yields_misses || gobo_test_light(lights, &ray) {
            to_light = gobo_to_light(ray);
            let is_exposed = !(*lights).is_opaque | (dot(surface.normal, to_light) > 0.0);
            if is_exposed & gobo_shares_a_layer(gobo_load_spot(ray.row)) {
                color = gobo_arriving(ray, surface);
            }
        }
    }
    (*lights).to_light = to_light;
    (*lights).color = color;
    return found;
}

// Moves to the next light with no extension rows, which come first on every list. It returns false
// when there is none. One that misses the surface is black.
fn gobo_next_plain_light(lights: ptr<function, GoboLights>) -> bool {
    let list = (*lights).candidates;
    let is_plain = (*lights).next < list.end && gobo_candidate(list, (*lights).next).index < gobo_view.plain_count;
    if is_plain {
        (*lights).candidates.end = (*lights).next + 1u;
        _ = gobo_next_light(lights);
        (*lights).candidates.end = list.end;
    }
    return is_plain;
}
