if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1fl:{-,mb:-,ex:-},:-- commentstring=--\ %s
setlocal expandtab iskeyword+=' suffixesadd=.qt,.hs,.lhs
setlocal includeexpr=tr(v:fname,'.','/')

let b:undo_ftplugin = 'setlocal comments< commentstring< expandtab< iskeyword< suffixesadd< includeexpr<'
