/**
 * Every operation of the Redis store, so that each is atomic and one round trip. The arguments are the operation, the
 * prefix and the operation's own; the reply is Redis's time in microseconds, followed by the results.
 *
 * - `entry:<key>` is a hash of the bytes and of the mark that each tag had when they were written.
 * - `tag:<tag>` holds a mark: the time of the tag's last expiry, or that of its first use, negated. An entry is void
 *   once a mark differs or is missing, so Redis may evict any key without bringing old content back.
 * - `deleted:<key>` and `cleared` hold the time of those expiries, to refuse the writes of work that began earlier.
 *
 * Redis checks `maxmemory` only at a script's first write, and only if that command can use memory. So what adds an
 * entry begins with such a command, and what removes one begins with a deletion.
 */
export const REDIS_SCRIPT = `
local operation, prefix = ARGV[1], ARGV[2]
local time = redis.call("TIME")
local now = time[1] .. string.format("%06d", time[2])
local reply = { now }

local function load(key)
  local entry = redis.pcall("HMGET", prefix .. "entry:" .. key, "bytes", "marks")
  if entry.err then return "" end
  if not entry[1] then return false end
  local isRead, marks = pcall(cjson.decode, entry[2] or "{}")
  if not isRead or type(marks) ~= "table" then return "" end
  for tag, mark in pairs(marks) do
    if redis.call("GET", prefix .. "tag:" .. tag) ~= mark then return false end
  end
  return entry[1]
end

local function isAfter(name, startedAt)
  return (tonumber(redis.call("GET", prefix .. name)) or 0) > startedAt
end

local function save(key, bytes, tags, lifetime, startedAt)
  if startedAt then
    if isAfter("cleared", startedAt) or isAfter("deleted:" .. key, startedAt) then return 0 end
    for _, tag in ipairs(tags) do
      if isAfter("tag:" .. tag, startedAt) then return 0 end
    end
  end
  local marks = {}
  for _, tag in ipairs(tags) do
    local name = prefix .. "tag:" .. tag
    marks[tag] = redis.call("GET", name) or "-" .. now
    if redis.call("PTTL", name) <= tonumber(lifetime) then
      redis.call("SET", name, marks[tag], "PX", string.format("%.0f", lifetime + 1000))
    end
  end
  local name = prefix .. "entry:" .. key
  redis.call("DEL", name)
  redis.call("HSET", name, "bytes", bytes, "marks", cjson.encode(marks))
  redis.call("PEXPIRE", name, lifetime)
  return 1
end

local function refusal()
  local probe = redis.pcall("SET", prefix .. "probe", "", "PX", 1)
  return probe.err and probe
end

local function ignoreMemoryLimit()
  redis.call("DEL", prefix .. "probe")
end

if operation == "read" then
  for i = 3, #ARGV do reply[i - 1] = load(ARGV[i]) end
elseif operation == "write" then
  local refused = refusal()
  if refused then
    for i = 3, #ARGV, 5 do redis.pcall("DEL", prefix .. "entry:" .. ARGV[i]) end
    return refused
  end
  for i = 3, #ARGV, 5 do
    reply[#reply + 1] = save(ARGV[i], ARGV[i + 1], cjson.decode(ARGV[i + 2]), ARGV[i + 3], tonumber(ARGV[i + 4]))
  end
elseif operation == "expire" then
  local expiry, memory = cjson.decode(ARGV[3]), ARGV[4]
  ignoreMemoryLimit()
  reply[2] = 0
  for _, key in ipairs(expiry.keys) do
    if load(key) then reply[2] = 1 end
    redis.call("DEL", prefix .. "entry:" .. key)
    redis.call("SET", prefix .. "deleted:" .. key, now, "PX", memory)
  end
  for _, tag in ipairs(expiry.tags) do redis.call("SET", prefix .. "tag:" .. tag, now, "PX", memory) end
  if expiry.isTotal then redis.call("SET", prefix .. "cleared", now, "PX", memory) end
elseif operation == "sweep" then
  local page = redis.call("SCAN", ARGV[3], "MATCH", ARGV[4], "COUNT", 1000)
  for _, name in ipairs(page[2]) do redis.call("UNLINK", name) end
  reply[2] = page[1]
elseif operation == "increment" then
  local key, amount = ARGV[3], ARGV[4]
  if string.match(load(key) or "", "^%-?%d+$") then
    ignoreMemoryLimit()
    reply[2] = redis.call("HINCRBY", prefix .. "entry:" .. key, "bytes", amount)
  else
    local refused = refusal()
    if refused then return refused end
    save(key, amount, {}, ARGV[5], nil)
    reply[2] = tonumber(amount)
  end
end
return reply
`;
