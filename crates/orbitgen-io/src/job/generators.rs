//! A group in JSON: its degree, its generators as images from 0, and any labels of its points.

use orbitgen::Group;
use orbitgen::notation::GroupOptions;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Serialize, Deserialize)]
struct Generators {
    degree: usize,
    generators: Vec<Vec<u32>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    labels: Option<Vec<String>>,
    /// If it is there, the degree and generators are those on pairs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    alphabet: Option<usize>,
}

pub(crate) fn serialize<S: Serializer>(group: &Group, serializer: S) -> Result<S::Ok, S::Error> {
    let images = |each: &orbitgen::Perm| each.images().map(|image| image as u32).collect();
    let generators = group.generators().iter().map(images).collect();
    let labels = Vec::from_iter((0..group.degree()).map(|point| group.label(point)));
    let labels = Some(labels).filter(|all| {
        all.iter().zip(1..).any(|(label, point): (_, usize)| *label != point.to_string())
    });
    Generators {
        degree: group.on_points().degree(),
        generators,
        labels,
        alphabet: group.alphabet(),
    }
    .serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Group, D::Error> {
    let Generators { degree, generators, labels, alphabet } =
        Generators::deserialize(deserializer)?;
    GroupOptions::new(Some(degree), Some(0))
        .and_then(|options| Group::from_rows(generators, options))
        .and_then(|group| {
            alphabet.into_iter().try_fold(group, |group, size| group.with_alphabet(size))
        })
        .and_then(|group| labels.iter().try_fold(group, |group, all| group.with_labels(all)))
        .map_err(de::Error::custom)
}
