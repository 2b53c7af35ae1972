//! Writes the page objects, and the tree by which a reader finds them.

use pdf_writer::{Rect, Ref};

use crate::render::pdf::draw::canvas::UsedResources;
use crate::render::pdf::objects::ObjectStore;

/// Pages under one node. Older readers take no array of more than 8,191.
const BRANCH: usize = 256;
/// The smallest side that PDF allows, in points.
const SMALLEST_SIDE: f32 = 3.0;

pub(crate) struct PageObject {
    pub id: Ref,
    pub size: [f32; 2],
    pub content: Ref,
    /// The stream that draws the page's number in a bundle.
    pub stamp: Option<Ref>,
    /// The highest and the lowest ink, from the foot of the paper.
    pub ink: [f32; 2],
    pub needs: UsedResources,
    pub links: Vec<Ref>,
}

/// Gives the nodes of the tree, its root first.
pub(crate) fn write(pages: &[&PageObject], objects: &mut ObjectStore) -> Vec<Ref> {
    let mut nodes = vec![objects.reserve()];
    for branch in pages.chunks(BRANCH) {
        let node = objects.add(0, |chunk, id| {
            let kids = branch.iter().map(|page| page.id);
            chunk.pages(id).parent(nodes[0]).kids(kids).count(branch.len() as i32);
        });
        branch.iter().for_each(|page| page.write(node, objects));
        nodes.push(node);
    }
    objects.put(nodes[0], 0, |chunk| {
        chunk.pages(nodes[0]).kids(nodes[1..].iter().copied()).count(pages.len() as i32);
    });
    nodes
}

impl PageObject {
    fn write(&self, parent: Ref, objects: &mut ObjectStore) {
        objects.put(self.id, 64, |chunk| {
            let [width, height] = self.size.map(|side| side.max(SMALLEST_SIDE));
            let mut page = chunk.page(self.id);
            page.parent(parent).media_box(Rect::new(0.0, 0.0, width, height));
            match self.stamp {
                Some(stamp) => page.contents_array([self.content, stamp]),
                None => page.contents(self.content),
            };
            self.needs.write(page.resources());
            if !self.links.is_empty() {
                page.annotations(self.links.iter().copied());
            }
        });
    }
}
