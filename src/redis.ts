export { type RedisCacheStoreOptions, redisCacheStore } from "@millrace/caching/redis";
export { type RedisSessionStoreOptions, redisSessionStore } from "@millrace/session/redis";
