//! A group in JSON: its degree, and its generators as images from 0.

use orbitgen::Group;
use orbitgen::notation::GroupOptions;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Serialize, Deserialize)]
struct Generators {
    degree: usize,
    generators: Vec<Vec<u32>>,
}

pub(crate) fn serialize<S: Serializer>(group: &Group, serializer: S) -> Result<S::Ok, S::Error> {
    let images = |each: &orbitgen::Perm| each.images().map(|image| image as u32).collect();
    let generators = group.generators().iter().map(images).collect();
    Generators { degree: group.degree(), generators }.serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Group, D::Error> {
    let Generators { degree, generators } = Generators::deserialize(deserializer)?;
    GroupOptions::new(Some(degree), Some(0))
        .and_then(|options| Group::from_rows(generators, options))
        .map_err(de::Error::custom)
}
