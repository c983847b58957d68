module Plain where

data Box a = Box {item :: a, count :: Int} deriving Show

-- Here a dot composes, and an update may change a type.
letters :: [String] -> Int
letters = sum.map length
relabel box = box {item = "new"}
