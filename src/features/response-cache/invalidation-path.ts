export const INVALIDATION_PATH = "/invalidate";
