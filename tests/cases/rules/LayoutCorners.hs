module LayoutCorners where

-- @error syntax
semicolonInIf b = if b; then 1; ; else 2
