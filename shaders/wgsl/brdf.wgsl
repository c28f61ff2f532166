// Ready surface responses. Each includes the cosine, and takes unit vectors.
//
//     radiance += albedo * lights.color * gobo_lambert(normal, lights.to_light);

const GOBO_PI: f32 = 3.14159265;

fn gobo_lambert(normal: vec3f, to_light: vec3f) -> f32 {
    return max(dot(normal, to_light), 0.0) / GOBO_PI;
}

// A highlight that keeps about the same energy as `shininess` narrows it.
fn gobo_blinn_phong(normal: vec3f, to_light: vec3f, to_eye: vec3f, shininess: f32) -> f32 {
    let halfway = to_light + to_eye;
    let cosine = dot(normal, halfway) / max(length(halfway), 1e-9); // opposite vectors sum to 0
    let lobe = pow(clamp(cosine, 1e-6, 1.0), shininess); // pow(0, 0) is undefined
    return lobe * (shininess + 8.0) / 8.0 * gobo_lambert(normal, to_light);
}
