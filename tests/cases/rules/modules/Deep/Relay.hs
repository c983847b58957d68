module Deep.Relay (module Deep.Relay, module S, module Data.Char, R.rival) where

import qualified Data.Char
import Data.Char (ord)
import qualified Rival as R
import Shapes as S (Shape (Dot), area)

relay = 'r'
