/** The reasons why a region's passes cannot be told apart, as users read them. */

export const Doubt = {
  unrolled: 'the compiler unrolled or removed the loop around it',
  copied: 'the compiler copied or moved part of the loop around it',
  merged: 'the compiler merged it with the code around it',
  speculated: 'the compiler merged it with the condition that it depends on',
  lost: 'the compiler left no code for one of the calls that it inlined',
  partial: 'it is only a part of a loop, a branch or an expression in optimised code',
  noSource: 'its code is optimised, and its source was not found or not understood',
} as const;
