"""What qtlang knows of each language extension."""

import re
from collections.abc import Iterable


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


LIST_A = _names("""
    MultiParamTypeClasses FunctionalDependencies FlexibleContexts FlexibleInstances TypeSynonymInstances
    ConstrainedClassMethods NoMonomorphismRestriction ScopedTypeVariables ExplicitForAll KindSignatures InstanceSigs
    BangPatterns TupleSections LambdaCase ImplicitParams
""")
SWITCHABLE = LIST_A | _names("""
    NoImplicitPrelude UndecidableInstances OverlappingInstances MonoLiterals DeferInstances Subtyping Haskell98
""")

# Always on, or of no consequence for a program that qtlang can check.
HARMLESS = _names("""
    Haskell2010 Safe Trustworthy Unsafe EmptyDataDecls PatternGuards DoAndIfThenElse DatatypeContexts
    ForeignFunctionInterface NondecreasingIndentation RelaxedPolyRec TraditionalRecordSyntax StarIsType CUSKs
    MonadFailDesugaring
""")

FORMER_NAMES = {"PatternSignatures": "ScopedTypeVariables"}

IMPLIED = {
    "FunctionalDependencies": ["MultiParamTypeClasses"],
    "MultiParamTypeClasses": ["ConstrainedClassMethods"],
    "FlexibleInstances": ["TypeSynonymInstances"],
    "ScopedTypeVariables": ["ExplicitForAll"],
    "RankNTypes": ["ExplicitForAll"],
    "Rank2Types": ["RankNTypes"],
    "PolymorphicComponents": ["RankNTypes"],
    "ImpredicativeTypes": ["RankNTypes"],
    "ExistentialQuantification": ["ExplicitForAll"],
    "LiberalTypeSynonyms": ["ExplicitForAll"],
    "QuantifiedConstraints": ["ExplicitForAll"],
    "TypeFamilies": ["KindSignatures"],
    "TypeFamilyDependencies": ["TypeFamilies"],
    "PolyKinds": ["KindSignatures"],
    "TypeInType": ["PolyKinds"],
    "RebindableSyntax": ["NoImplicitPrelude"],
    "Subtyping": ["MonoLiterals"],
}

# The extensions that qtlang lacks and that add syntax, by a pattern that any declaration using that syntax contains.
_SIGNS = {
    r"\bforall\b|=>": "RankNTypes Rank2Types PolymorphicComponents ImpredicativeTypes LiberalTypeSynonyms "
    "QuantifiedConstraints",
    r"^(data|newtype)\b|~": "GADTs GADTSyntax ExistentialQuantification",
    r"^(type|data|newtype)\b|~": "TypeFamilies TypeFamilyDependencies StandaloneKindSignatures RoleAnnotations",
    r"\bderiving\b": "StandaloneDeriving DerivingStrategies DerivingVia DeriveAnyClass GeneralizedNewtypeDeriving "
    "GeneralisedNewtypeDeriving",
    r"\{": "RecordWildCards NamedFieldPuns RecordPuns",
    r"->": "ViewPatterns",
    r"@": "TypeApplications",
    r"\bif\s*[|{]": "MultiWayIf",
    r"\bcase\b": "EmptyCase",
    r"\bdefault\b": "DefaultSignatures",
    r"\bpattern\b": "PatternSynonyms",
    r"\b(do|case|if|let)\b|\\": "BlockArguments",
    r"\b(mdo|rec)\b": "RecursiveDo DoRec",
    r"\bproc\b": "Arrows",
    r"\+": "NPlusKPatterns",
    r"#": "MagicHash UnboxedTuples UnboxedSums OverloadedLabels",
    r"\[": "ParallelListComp TransformListComp MonadComprehensions QuasiQuotes ParallelArrays",
    r"\b0[bBxX]|\d_": "BinaryLiterals HexFloatLiterals NumericUnderscores",
    r"[^\x00-\x7f]": "UnicodeSyntax",
    r"^(import|module)\b": "PackageImports ImportQualifiedPost ExplicitNamespaces",
    r"\.do\b": "QualifiedDo",
    r"~": "Strict StrictData",
    r"::|^(type|data|newtype|class|instance|module|import)\b": "TypeOperators DataKinds PolyKinds TypeInType "
    "LinearTypes PartialTypeSignatures NamedWildCards ConstraintKinds",
    r"": "CPP TemplateHaskell TemplateHaskellQuotes LexicalNegation NegativeLiterals",
}
_SIGN_OF = {name: sign for sign, names in _SIGNS.items() for name in names.split()}

LACKING = frozenset(_SIGN_OF) | _names("""
    AllowAmbiguousTypes AlternativeLayoutRule AlternativeLayoutRuleTransitional ApplicativeDo
    AutoDeriveTypeable CApiFFI DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift
    DeriveTraversable DisambiguateRecordFields DuplicateRecordFields EmptyDataDeriving ExtendedDefaultRules
    GHCForeignImportPrim IncoherentInstances InterruptibleFFI JavaScriptFFI MonoLocalBinds MonoPatBinds
    NullaryTypeClasses NumDecimals OverloadedLists OverloadedStrings PostfixOperators RebindableSyntax RelaxedLayout
    StaticPointers UndecidableSuperClasses UnliftedFFITypes UnliftedNewtypes GHC2021 GHC2024 OverloadedRecordDot
""")


def may_explain(lacking: Iterable[str], declaration: str) -> bool:
    """Whether one of these extensions could be why the text of a declaration does not parse."""
    return any(re.search(_SIGN_OF[name], declaration) for name in lacking if name in _SIGN_OF)
