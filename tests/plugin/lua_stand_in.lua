-- Does what the MCPTT Lua plugins do that could disturb ours: takes their names, and the MC media types.
for _, name in ipairs({"mcptt", "mcpc", "mcmc", "mcvideo_0", "mcvideo_1", "mcvideo_2", "mcvideo_3", "mcdata", "MONP"}) do
    -- A newer Wireshark has some of these names itself.
    pcall(Proto, name, "Stand-in for " .. name)
end

local media_types = DissectorTable.get("media_type")
for _, service in ipairs({"mcptt", "mcvideo", "mcdata"}) do
    for _, body in ipairs({"info", "location-info", "affiliation-command"}) do
        media_types:add("application/vnd.3gpp." .. service .. "-" .. body .. "+xml", Dissector.get("xml"))
    end
end
