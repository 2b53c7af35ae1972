//! Decides which outputs go into each volume of a PDF, and on which pages.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashSet;

/// The objects that some pages need: a number for each, and its size.
pub(super) type Weight = Vec<(usize, usize)>;

/// Cuts the outputs into as few runs as keep within `room`. Each run must also hold `contents`, and
/// the first `cover`. What several need, such as a font, counts once in each.
pub(super) fn split(
    cover: &[Weight],
    contents: &Weight,
    outputs: &[Weight],
    room: usize,
) -> Vec<Range<usize>> {
    let mut held = FxHashSet::default();
    let add = |held: &mut FxHashSet<usize>, weight: &Weight| -> usize {
        weight.iter().filter(|(object, _)| held.insert(*object)).map(|(_, size)| size).sum()
    };
    let mut size: usize = cover.iter().chain([contents]).map(|weight| add(&mut held, weight)).sum();
    let (mut runs, mut start) = (Vec::new(), 0);
    for (index, weight) in outputs.iter().enumerate() {
        size += add(&mut held, weight);
        if size > room && index > start {
            runs.push(std::mem::replace(&mut start, index)..index);
            held.clear();
            size = add(&mut held, contents) + add(&mut held, weight);
        }
    }
    runs.push(start..outputs.len());
    runs
}

/// The page numbers of a bundle, which run on through its volumes.
pub(super) struct PageMap {
    pub volumes: Vec<RangeInclusive<usize>>,
    /// For each output, its volume and its pages.
    pub outputs: Vec<(usize, RangeInclusive<usize>)>,
}

impl PageMap {
    /// Each volume has `contents` pages, which in the first follow those of the `cover`.
    pub(super) fn new(
        runs: &[Range<usize>],
        cover: usize,
        contents: usize,
        outputs: &[usize],
    ) -> Self {
        let (mut map, mut last) = (Self { volumes: Vec::new(), outputs: Vec::new() }, 0);
        for (volume, run) in runs.iter().enumerate() {
            let first = last + 1;
            last += contents + if volume == 0 { cover } else { 0 };
            for count in &outputs[run.clone()] {
                map.outputs.push((volume, last + 1..=last + count));
                last += count;
            }
            map.volumes.push(first..=last);
        }
        map
    }

    pub(super) fn starts(&self) -> Vec<usize> {
        self.outputs.iter().map(|(_, pages)| *pages.start()).collect()
    }

    pub(super) fn total(&self) -> usize {
        self.volumes.last().map_or(0, |last| *last.end())
    }
}
