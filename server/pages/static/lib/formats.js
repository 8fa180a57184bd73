// What both the operator's and the bidder's pages need to know of formats.

const ONE_LOT = ["vickrey-english", "vickrey-dutch", "vickrey-english-dutch", "serial-vickrey"];

export const takesOneLot = (format) => ONE_LOT.includes(format);
