{-# LANGUAGE FlexibleInstances, FlexibleContexts #-}
module Pragmas where

class C a where c :: a -> String
instance {-# OVERLAPPABLE #-} C a where c _ = "any"
instance C Bool where c _ = "Bool"
instance C [a] where c _ = "list"
instance {-# OVERLAPPING #-} C [Char] where c _ = "String"
instance {-# OVERLAPS #-} C (Maybe a) where c _ = "Maybe"
instance C (Maybe Int) where c _ = "Maybe Int"
instance C [Bool] where c _ = "never chosen"
instance {-# OVERLAPPING #-} C (Int, a) where c _ = "left"
instance {-# OVERLAPPING #-} C (a, Int) where c _ = "right"

-- @type waits :: C [a] => a -> String
waits x = c [x]

-- @type decided :: a -> String
decided x = c (Left x)

-- @error overlapping-instances
noPragma = c [True]

-- @error overlapping-instances
incomparable = c (1 :: Int, 1 :: Int)

-- @error overlapping-instances
rigid :: a -> String
rigid x = c [x]

given :: C [a] => a -> String
given x = c [x]

-- @eval [c (), c True, waits 'x', given (), c (Just ()), c (Just (1 :: Int))] ==> ["any","Bool","String","list","Maybe","Maybe Int"]
