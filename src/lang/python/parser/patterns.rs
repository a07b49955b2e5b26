//! The shape of a `case` in the tree. Each name that a pattern binds has the role [`Field::Alias`].

use ruff_python_ast::{MatchCase, Pattern, Singleton};
use ruff_text_size::Ranged;

use super::{Field, Kind, Walk};

impl Walk<'_> {
    pub(super) fn case(&mut self, case: &MatchCase) {
        self.node(Kind::CaseClause, Field::Alternative, case.range, |walk| {
            walk.pattern(&case.pattern);
            walk.expressions(Field::Guard, case.guard.as_deref());
            walk.block(Field::Consequence, &case.body);
        });
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let kind = match pattern {
            Pattern::MatchValue(value) => return self.expression(Field::Pattern, &value.value),
            Pattern::MatchSingleton(singleton) => match singleton.value {
                Singleton::None => Kind::None,
                Singleton::True => Kind::True,
                Singleton::False => Kind::False,
            },
            Pattern::MatchSequence(_) | Pattern::MatchMapping(_) => Kind::CollectionPattern,
            Pattern::MatchClass(_) => Kind::ClassPattern,
            Pattern::MatchStar(_) | Pattern::MatchAs(_) => Kind::CapturePattern,
            Pattern::MatchOr(_) => Kind::UnionPattern,
        };
        self.node(kind, Field::Pattern, pattern.range(), |walk| walk.pattern_parts(pattern));
    }

    fn pattern_parts(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::MatchValue(_) | Pattern::MatchSingleton(_) => {}
            Pattern::MatchSequence(sequence) => self.patterns(&sequence.patterns),
            Pattern::MatchOr(union) => self.patterns(&union.patterns),
            Pattern::MatchMapping(mapping) => {
                for (key, value) in mapping.keys.iter().zip(&mapping.patterns) {
                    self.expression(Field::Key, key);
                    self.pattern(value);
                }
                self.alias(mapping.rest.as_ref());
            }
            Pattern::MatchClass(class) => {
                self.expression(Field::Type, &class.cls);
                self.patterns(&class.arguments.patterns);
                class.arguments.keywords.iter().for_each(|keyword| self.pattern(&keyword.pattern));
            }
            Pattern::MatchStar(star) => self.alias(star.name.as_ref()),
            Pattern::MatchAs(capture) => {
                capture.pattern.iter().for_each(|inner| self.pattern(inner));
                self.alias(capture.name.as_ref());
            }
        }
    }

    fn patterns(&mut self, patterns: &[Pattern]) {
        patterns.iter().for_each(|pattern| self.pattern(pattern));
    }
}
