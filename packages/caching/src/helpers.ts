import { ArgumentError } from "@millrace/support";
import { type Block, captureBlock, type Printable, type View } from "@millrace/view";
import type { FragmentOptions, Fragments } from "./fragments.js";
import type { CacheKey } from "./keys.js";

type CacheArguments = [key: CacheKey, block: Block] | [key: CacheKey, options: FragmentOptions, block: Block];

/** The caching helpers of templates. */
export interface CacheHelpers {
  /** Renders the block once for each key, locale, format and variant, until one of its templates changes. */
  cache(...args: CacheArguments): Printable;
  /** As `cache` if the condition holds. Otherwise the block is rendered afresh. */
  cacheIf(condition: unknown, ...args: CacheArguments): Printable;
  /** As `cache` unless the condition holds. */
  cacheUnless(condition: unknown, ...args: CacheArguments): Printable;
}

/** Without `fragments`, every block is rendered afresh. */
export function cacheHelpers(fragments: Fragments | undefined): CacheHelpers {
  function cacheWhen(view: View, condition: unknown, args: CacheArguments): Printable {
    const [key, options, block] = args.length === 3 ? args : [args[0], {}, args[1]];
    if (typeof block !== "function")
      throw new ArgumentError("cache needs a key and then a block: cache(post, () => { … }).");
    return fragments && condition ? fragments.block(view, key, options, block) : captureBlock(block);
  }
  return {
    cache(this: View, ...args: CacheArguments): Printable {
      return cacheWhen(this, true, args);
    },
    cacheIf(this: View, condition: unknown, ...args: CacheArguments): Printable {
      return cacheWhen(this, condition, args);
    },
    cacheUnless(this: View, condition: unknown, ...args: CacheArguments): Printable {
      return cacheWhen(this, !condition, args);
    },
  };
}
