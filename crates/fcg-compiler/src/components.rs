//! Strongly connected components, for ordering definitions and finding their cycles.

use fcg_tables::Rows;

/// The components of a graph, each after all those that it points to.
///
/// This is Kosaraju's algorithm (Sharir 1981): two searches, each linear in the size of the graph.
/// The stacks are explicit, because a grammar's chains can be long.
pub(crate) fn components(edges: &Rows<u32>) -> Rows<u32> {
    // Search the reversed graph depth first, and note the order in which the nodes are finished.
    let reversed = edges.inverted(edges.len());
    let mut is_pending = vec![false; edges.len()];
    let mut finished = Vec::with_capacity(edges.len());
    let mut path = Vec::new();
    for root in edges.ids() {
        let mut next = Some(root);
        while next.is_some() || !path.is_empty() {
            if let Some(node) =
                next.filter(|&node| !std::mem::replace(&mut is_pending[node as usize], true))
            {
                path.push((node, reversed[node].iter()));
            }
            next = path.last_mut().and_then(|(_, sources)| sources.next().copied());
            if next.is_none() {
                finished.extend(path.pop().map(|(node, _)| node));
            }
        }
    }

    // From the last one finished, what a node reaches among those left is its component.
    let mut components = Rows::default();
    let mut members = Vec::new();
    for &root in finished.iter().rev() {
        let mut take = |node: &u32| std::mem::take(&mut is_pending[*node as usize]);
        members.extend(Some(root).filter(&mut take));
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            members.extend(edges[member].iter().copied().filter(&mut take));
            next += 1;
        }
        if !members.is_empty() {
            members.sort_unstable();
            components.push(members.drain(..));
        }
    }
    components
}

pub(crate) fn is_cycle(edges: &Rows<u32>, component: &[u32]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

/// The first few of some names, for a message.
pub(crate) fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let count = names.len();
    let shown = names.take(MOST).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    if count > MOST { format!("{shown} and {} more", count - MOST) } else { shown }
}
