#define_import_path gobo::shade

// The light of every spot, summed for three common materials. Each returns radiance.
//
//     color += gobo_shade_lambert(surface, albedo);

#import gobo::brdf::{gobo_blinn_phong, gobo_ggx, gobo_lambert}
#import gobo::lights::{GoboLights, gobo_front_lights, gobo_next_light, gobo_shines}
#import gobo::surface::{GoboSurface}
#import gobo::view::{gobo_to_eye}

// The spots' light, before the albedo is known.
struct GoboReflected {
    per_albedo: vec3f,
    radiance: vec3f,
}

// A black light adds nothing to a sum.
fn gobo_lights_to_sum(surface: GoboSurface) -> GoboLights {
    var lights = gobo_front_lights(surface);
    lights.yields_misses = true;
    return lights;
}

fn gobo_add_matte(sum: ptr<function, GoboReflected>, lights: GoboLights) {
    (*sum).per_albedo += lights.color * gobo_lambert(lights.surface.normal, lights.to_light);
}

fn gobo_add_glossy(sum: ptr<function, GoboReflected>, lights: GoboLights, to_eye: vec3f, specular: vec3f, shininess: f32) {
    if gobo_shines(lights) {
        gobo_add_matte(sum, lights);
        (*sum).radiance += lights.color * specular * gobo_blinn_phong(lights.surface.normal, lights.to_light, to_eye, shininess);
    }
}

fn gobo_add_ggx(sum: ptr<function, GoboReflected>, lights: GoboLights, to_eye: vec3f, reflectance: vec3f, roughness: f32) {
    if gobo_shines(lights) {
        gobo_add_matte(sum, lights);
        (*sum).radiance += lights.color * gobo_ggx(lights.surface.normal, lights.to_light, to_eye, reflectance, roughness);
    }
}

fn gobo_reflect_matte(surface: GoboSurface) -> GoboReflected {
    var sum: GoboReflected;
    var lights = gobo_lights_to_sum(surface);
    while gobo_next_light(&lights) { gobo_add_matte(&sum, lights); }
    return sum;
}

fn gobo_reflect_glossy(surface: GoboSurface, specular: vec3f, shininess: f32) -> GoboReflected {
    let to_eye = gobo_to_eye(surface.position);
    var sum: GoboReflected;
    var lights = gobo_lights_to_sum(surface);
    while gobo_next_light(&lights) { gobo_add_glossy(&sum, lights, to_eye, specular, shininess); }
    return sum;
}

fn gobo_reflect_ggx(surface: GoboSurface, reflectance: vec3f, roughness: f32) -> GoboReflected {
    let to_eye = gobo_to_eye(surface.position);
    var sum: GoboReflected;
    var lights = gobo_lights_to_sum(surface);
    while gobo_next_light(&lights) { gobo_add_ggx(&sum, lights, to_eye, reflectance, roughness); }
    return sum;
}

fn gobo_shade_lambert(surface: GoboSurface, albedo: vec3f) -> vec3f {
    return albedo * gobo_reflect_matte(surface).per_albedo;
}

fn gobo_shade_blinn_phong(surface: GoboSurface, albedo: vec3f, specular: vec3f, shininess: f32) -> vec3f {
    let light = gobo_reflect_glossy(surface, specular, shininess);
    return albedo * light.per_albedo + light.radiance;
}

fn gobo_shade_ggx(surface: GoboSurface, albedo: vec3f, reflectance: vec3f, roughness: f32) -> vec3f {
    let light = gobo_reflect_ggx(surface, reflectance, roughness);
    return albedo * light.per_albedo + light.radiance;
}
