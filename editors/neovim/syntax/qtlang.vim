if exists('b:current_syntax')
  finish
endif

" Of two matches that start at one place, the later in this file wins.
syntax iskeyword @,48-57,_,',192-255

syntax keyword qtlangKeyword case class data default deriving do else forall foreign if in infix infixl infixr
syntax keyword qtlangKeyword instance let module newtype of then type where
syntax match qtlangImport /^import\>.*/ contains=qtlangImportWord,qtlangType,qtlangComment,qtlangBlockComment
syntax keyword qtlangImportWord import qualified as hiding contained

syntax match qtlangType /\<[[:upper:]]\k*/
syntax match qtlangOperator /[-!#$%&*+./<=>?@\\^|~:]\+/
syntax match qtlangOperator /`\%(\k\|\.\)\+`/
syntax match qtlangImplicit /?[[:lower:]_]\k*/
syntax match qtlangNumber /\<\%(0[xX]\x\+\|0[oO]\o\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=\)/
syntax match qtlangCharacter /\k\@1<!'\%([^\\']\|\\.[^' ]*\)'/
syntax match qtlangEscape /\\\%(\_s\+\\\|\^.\|\d\+\|x\x\+\|.\)/ contained
syntax region qtlangString start=/"/ end=/"\|$/ contains=qtlangEscape,@Spell

" These words are keywords only in their own construct: `improve guess x = ...` defines a function.
syntax match qtlangKeyword /\%(\<class\%(\s\+\l\+\)*\s\+\)\@40<=\%(closed\|overlap\|local\|global\)\>/
syntax match qtlangKeyword /^\s*\zsimprove\ze\s*(.*)\s*using\>/
syntax match qtlangKeyword /\%(^\s*improve\s*(.*)\s*\)\@<=using\>/
syntax match qtlangKeyword /^\s*\zsover\ze\%(\s\+\k\+\|\s*([^()]\+)\)\s*::/
syntax match qtlangKeyword /^\s*\zscoercion\>\ze\s*\%([[:upper:]]\%(\k\|\.\)*\|\[]\|(\%(->\|,*\))\)\s*<:/
syntax match qtlangKeyword /\<has\ze\s\+[[:lower:]_]\k*\s*::/
syntax match qtlangKeyword /\<lacks\ze\s\+[[:lower:]_]\k*\s*\%([,)].*\)\==>/

" Dashes start a comment only if they are not part of a longer operator, such as -->.
syntax match qtlangComment /--\+\%([-!#$%&*+./<=>?@\\^|~:]\)\@!.*/ contains=@Spell
syntax region qtlangBlockComment start=/{-/ end=/-}/ contains=qtlangBlockComment,@Spell
syntax region qtlangPragma start=/{-#/ end=/#-}/
syntax sync minlines=200

highlight default link qtlangKeyword Keyword
highlight default link qtlangImportWord Include
highlight default link qtlangType Type
highlight default link qtlangOperator Operator
highlight default link qtlangImplicit Identifier
highlight default link qtlangNumber Number
highlight default link qtlangCharacter Character
highlight default link qtlangEscape SpecialChar
highlight default link qtlangString String
highlight default link qtlangComment Comment
highlight default link qtlangBlockComment Comment
highlight default link qtlangPragma PreProc

let b:current_syntax = 'qtlang'
