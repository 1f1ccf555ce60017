//! Whether a GML node is known by its `id` or by its `label`.
//!
//! An id is only a position in one file. It names the node as long as that can mislead nobody: the label then finds it too.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::Format;
use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::error::Parsed;
use crate::words::{quoted, unknown_node};

/// Keeps the id of a node that is named by its label.
pub(super) const ID_KEY: &str = "gml_id";

/// A node's id, and its label if it has one.
pub(super) type Declared<'a> = (Field<'a>, Option<Cow<'a, str>>);

/// The name for each id, or `None` if nodes are named by id.
pub(super) struct Names<'a>(Option<HashMap<&'a str, Cow<'a, str>>>);

impl<'a> Names<'a> {
    pub(super) fn new(nodes: &'a [Declared], draft: &Draft) -> Parsed<Self> {
        let labelled =
            || nodes.iter().filter_map(|(id, label)| Some((&*id.value, label.as_deref()?)));
        let ids: HashSet<&str> = nodes.iter().map(|(id, _)| &*id.value).collect();
        let mut uses: HashMap<&str, usize> = HashMap::default();
        labelled().for_each(|(_, label)| *uses.entry(label).or_default() += 1);
        let is_known = |name: &&str| draft.network().find_node(name).is_some();
        let has_clash =
            labelled().any(|(id, label)| id != label && ids.contains(label) && uses[label] == 1);
        let joins_by_label = draft.file.company.contains(&Format::Gml)
            || uses.keys().copied().filter(is_known).count()
                > ids.iter().copied().filter(is_known).count();
        if !(has_clash || joins_by_label) || labelled().all(|(id, label)| id == label) {
            return Ok(Self(None));
        }
        let mut names = HashMap::default();
        for (field, label) in nodes {
            let id = &*field.value;
            let name = match label.as_deref() {
                Some(label) if uses[label] == 1 => label.into(),
                None if !uses.contains_key(id) => id.into(),
                label => format!("{} (id {id})", label.unwrap_or("node")).into(),
            };
            if names.insert(id, name).is_some() {
                return Err(field.fault(format_args!("two nodes have the id {}", quoted(id))));
            }
        }
        Ok(Self(Some(names)))
    }

    pub(super) fn are_labels(&self) -> bool {
        self.0.is_some()
    }

    /// The field with the node's name in place of its id.
    pub(super) fn name<'f>(&'f self, id: Field<'f>) -> Parsed<Field<'f>> {
        let Some(names) = &self.0 else { return Ok(id) };
        match names.get(&*id.value) {
            Some(name) => Ok(Field { value: Cow::Borrowed(name), ..id }),
            None => Err(id.fault(unknown_node(&id.value, std::iter::empty::<&str>()))),
        }
    }

    /// Lets later tables know each node by whichever of its id and its label is not its name.
    pub(super) fn add_aliases(&self, nodes: &[Declared], draft: &mut Draft) {
        for (id, label) in nodes {
            let (name, alias) = match &self.0 {
                Some(names) => (&*names[&*id.value], Some(&*id.value)),
                None => (&*id.value, label.as_deref()),
            };
            if let Some((node, alias)) = draft.network().find_node(name).zip(alias) {
                let known = draft.aliases.entry(alias.to_owned()).or_insert(Some(node));
                *known = known.filter(|&known| known == node);
            }
        }
    }
}
