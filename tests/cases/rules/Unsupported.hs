-- @error unsupported
{-# LANGUAGE GADTs #-}

module Unsupported where

-- @error unsupported
import Control.Concurrent

-- @error unsupported
import qualified Data.ByteString as B

-- @error unsupported
foreign import ccall "sin" sine :: Double -> Double

-- @type stillChecked :: Bool -> Bool
stillChecked b = not b

-- @error type-mismatch
stillRejected = not 'a'
