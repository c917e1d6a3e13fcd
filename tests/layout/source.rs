//! Reads which paths each module names outside its tests.

use std::collections::BTreeMap;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, UseTree};

/// By module, as in `talk::resolve`; the crate's root is empty. What is ours begins with `crate`.
pub type Mentions = BTreeMap<String, Vec<String>>;

pub fn of_the_crate() -> Mentions {
    read(&|module| {
        let stem = Path::new("src").join(if module.is_empty() { "lib".into() } else { module.replace("::", "/") });
        let file = [stem.with_extension("rs"), stem.join("mod.rs")].into_iter().find(|file| file.exists());
        std::fs::read_to_string(file.unwrap_or_else(|| panic!("{module} has no file"))).unwrap()
    })
}

pub fn read(text_of: &dyn Fn(&str) -> String) -> Mentions {
    let (mut mentions, mut due) = (Mentions::new(), vec![String::new()]);
    while let Some(module) = due.pop() {
        let mut found = Found::default();
        found.visit_file(&syn::parse_file(&text_of(&module)).unwrap_or_else(|error| panic!("{module}: {error}")));
        due.extend(found.children.iter().map(|child| format!("{module}::{child}").trim_matches(':').to_owned()));
        let paths = found.paths.iter().map(|path| absolute(&module, &found.children, path)).collect();
        mentions.insert(module, paths);
    }
    mentions
}

fn absolute(module: &str, children: &[String], path: &[String]) -> String {
    let here: Vec<&str> = ["crate"].into_iter().chain(module.split_terminator("::")).collect();
    let ups = path.iter().take_while(|part| *part == "super").count();
    let is_relative = ups > 0 || path.len() > 1 && (path[0] == "self" || children.contains(&path[0]));
    let base = if is_relative { &here[..here.len().saturating_sub(ups)] } else { &[] };
    let rest = path[ups..].iter().map(String::as_str).filter(|part| *part != "self");
    base.iter().copied().chain(rest).collect::<Vec<_>>().join("::")
}

#[derive(Default)]
struct Found {
    children: Vec<String>,
    paths: Vec<Vec<String>>,
}

/// Also what tests share with the benchmarks.
fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    conditions.any(|list| {
        let condition = list.tokens.to_string();
        list.path.is_ident("cfg") && (condition == "test" || condition.contains("internals"))
    })
}

impl Found {
    fn add_tree(&mut self, tree: &UseTree, before: &[String]) {
        let with = |name: &syn::Ident| [before, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_tree(&path.tree, &with(&path.ident)),
            UseTree::Name(name) => self.paths.push(with(&name.ident)),
            UseTree::Rename(name) => self.paths.push(with(&name.ident)),
            UseTree::Glob(_) => self.paths.push([before, &["*".to_owned()]].concat()),
            UseTree::Group(group) => group.items.iter().for_each(|item| self.add_tree(item, before)),
        }
    }
}

impl Visit<'_> for Found {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Mod(syn::ItemMod { attrs, .. })
            | Item::Use(syn::ItemUse { attrs, .. })
            | Item::Fn(syn::ItemFn { attrs, .. })
            | Item::Impl(syn::ItemImpl { attrs, .. })
                if is_for_tests(attrs) => {}
            Item::Mod(child) if child.content.is_none() => self.children.push(child.ident.to_string()),
            Item::Use(import) => self.add_tree(&import.tree, &[]),
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// Most macros take expressions.
    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let list = call.parse_body_with(syn::punctuated::Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        list.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }
}
