export const fallbackStart = (id: number): string => `<!--defer:${id}-->`;

export const fallbackEnd = (id: number): string => `<!--/defer:${id}-->`;

/**
 * Follows a `<template>` that holds the panel. Comments mark the fallback because they, like templates
 * and scripts, may stand anywhere in a table. A range removes it even where the parser has added a `<tbody>`.
 */
export function swapScript(id: number, nonceAttribute: string): string {
  return (
    `<script${nonceAttribute}>((d,s=d.currentScript,t=s.previousSibling,w=d.createTreeWalker(d,128),r=d.createRange(),n)=>{` +
    `while(n=w.nextNode())if(n.data=="defer:${id}")r.setStartBefore(n);else if(n.data=="/defer:${id}"){` +
    "r.setEndBefore(n);r.deleteContents();n.replaceWith(t.content);break}t.remove();s.remove()})(document)</script>"
  );
}
