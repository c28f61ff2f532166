#define_import_path gobo::bindings

// Every resource that gobo binds. Their number does not depend on the number of lights.

#import gobo::types::{GoboView}

#ifdef VIEW_IN_STORAGE
@group(#{GROUP}) @binding(#{VIEW}) var<storage> gobo_view: GoboView;
#else
@group(#{GROUP}) @binding(#{VIEW}) var<uniform> gobo_view: GoboView;
#endif
@group(#{GROUP}) @binding(#{IMAGES}) var gobo_images: texture_2d_array<f32>;
@group(#{GROUP}) @binding(#{SAMPLER}) var gobo_sampler: sampler;
#ifdef HDR_IMAGES
@group(#{GROUP}) @binding(#{HDR_IMAGES}) var gobo_hdr_images: texture_2d_array<f32>;
#endif
#ifdef SHADOWS
@group(#{GROUP}) @binding(#{SHADOW_MAPS}) var gobo_shadow_maps: texture_depth_2d_array;
@group(#{GROUP}) @binding(#{SHADOW_SAMPLER}) var gobo_shadow_sampler: sampler_comparison;
#endif

#ifdef WEBGL
// WebGL2 has no storage buffers, so each table is a texture that is read row by row.
@group(#{GROUP}) @binding(#{RECORDS}) var gobo_records: texture_2d<u32>;

fn gobo_table_texel(index: u32) -> vec2u {
    return vec2u(index % #{TABLE_WIDTH}u, index / #{TABLE_WIDTH}u);
}

fn gobo_row(row: u32) -> vec4u {
    return textureLoad(gobo_records, gobo_table_texel(row), 0);
}

fn gobo_word(row: u32, index: u32) -> u32 {
    return gobo_row(row)[index];
}
#ifdef CULLING

@group(#{GROUP}) @binding(#{CLUSTERS}) var gobo_clusters: texture_2d<u32>;

fn gobo_cluster_word(index: u32) -> u32 {
    return textureLoad(gobo_clusters, gobo_table_texel(index), 0).x;
}
#endif
#ifdef PROFILES

@group(#{GROUP}) @binding(#{PROFILES}) var gobo_profiles: texture_2d<u32>;

fn gobo_profile_word(index: u32) -> u32 {
    return textureLoad(gobo_profiles, gobo_table_texel(index), 0).x;
}
#endif
#else
@group(#{GROUP}) @binding(#{RECORDS}) var<storage> gobo_records: array<vec4u>;

fn gobo_row(row: u32) -> vec4u {
    return gobo_records[row];
}

fn gobo_word(row: u32, index: u32) -> u32 {
    return gobo_records[row][index];
}
#ifdef CULLING

@group(#{GROUP}) @binding(#{CLUSTERS}) var<storage> gobo_clusters: array<u32>;

fn gobo_cluster_word(index: u32) -> u32 {
    return gobo_clusters[index];
}
#endif
#ifdef PROFILES

@group(#{GROUP}) @binding(#{PROFILES}) var<storage> gobo_profiles: array<u32>;

fn gobo_profile_word(index: u32) -> u32 {
    return gobo_profiles[index];
}
#endif
#endif
