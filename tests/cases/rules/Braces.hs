module Braces (same) where {
import Data.List (sort) ;;
same :: Ord a => [a] -> Bool
; same xs =
sort xs == xs }

-- @type same :: Ord a => [a] -> Bool
