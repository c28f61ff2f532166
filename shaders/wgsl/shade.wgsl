// The light of every spot, summed for two common materials. Each returns radiance.
//
//     color += gobo_shade_lambert(surface, albedo);

#import gobo::brdf::{gobo_blinn_phong, gobo_lambert}
#import gobo::lights::{gobo_lights, gobo_next_light}
#import gobo::surface::{GoboSurface}
#import gobo::view::{gobo_to_eye}

fn gobo_shade_lambert(surface: GoboSurface, albedo: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    var lights = gobo_lights(surface);
    while gobo_next_light(&lights) {
        sum += lights.color * gobo_lambert(surface.normal, lights.to_light);
    }
    return albedo * sum;
}

fn gobo_shade_blinn_phong(surface: GoboSurface, albedo: vec3f, specular: vec3f, shininess: f32) -> vec3f {
    let to_eye = gobo_to_eye(surface.position);
    var sum = vec3f(0.0);
    var lights = gobo_lights(surface);
    while gobo_next_light(&lights) {
        let matte = gobo_lambert(surface.normal, lights.to_light);
        let gloss = gobo_blinn_phong(surface.normal, lights.to_light, to_eye, shininess);
        sum += lights.color * (albedo * matte + specular * gloss);
    }
    return sum;
}
