/** Cases whose recorded result is unsafe, or an accident of Ruby, each with the reason. */
export const waivers: Record<string, string> = {};
