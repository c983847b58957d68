{-# LANGUAGE FlexibleInstances #-}
module Incoherent where

class C a where c :: a -> Int
instance C [a] where c _ = 0

-- @error unsupported
instance {-# INCOHERENT #-} C [Bool] where c _ = 1

-- @error unsupported
instance {-# INCOHERENT #-} C Char where c _ = 2

uses = c [()] + c [True] + c 'a'
