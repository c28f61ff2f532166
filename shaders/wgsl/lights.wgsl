// The loop over the spots that reach a surface.
//
//     var lights = gobo_lights(surface);
//     while gobo_next_light(&lights) {
//         radiance += lights.color * my_brdf(surface.normal, lights.to_light);
//     }

#import gobo::arriving::{gobo_arriving}
#import gobo::bindings::{gobo_view}
#import gobo::spot::{GoboRay, GoboSpotBounds, gobo_load_spot, gobo_load_spot_bounds}
#import gobo::spot::{gobo_ray, gobo_reaches}
#import gobo::surface::{GoboSurface}

struct GoboLights {
    to_light: vec3f, // unit length
    color: vec3f, // lux on a surface that faces the light
    // The rest is private.
    surface: GoboSurface,
    cursor: u32,
    end: u32,
}

fn gobo_lights(surface: GoboSurface) -> GoboLights {
    return GoboLights(vec3f(0.0), vec3f(0.0), surface, 0u, gobo_view.spot_count);
}

// Moves to the next spot that reaches the surface, or returns false when there is none.
fn gobo_next_light(lights: ptr<function, GoboLights>) -> bool {
    let surface = (*lights).surface;
    var bounds: GoboSpotBounds;
    var ray: GoboRay;
    var found = false;
    // Shading stays outside the search, so neighbouring pixels do the costly part together.
    while !found & ((*lights).cursor < (*lights).end) {
        bounds = gobo_load_spot_bounds((*lights).cursor);
        ray = gobo_ray(bounds, surface.position);
        found = gobo_reaches(bounds, ray);
        (*lights).cursor += 1u;
    }
    if found {
        (*lights).to_light = -ray.direction;
        (*lights).color = gobo_arriving(gobo_load_spot(bounds), ray, surface);
    }
    return found;
}
