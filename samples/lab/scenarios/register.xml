<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Client: register with the SIP core">
  <send retrans="500"><![CDATA[
    REGISTER [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[sender]>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    User-Agent: [agent]
    Contact: <sip:[contact_user]@[local_ip]:5060>;+g.3gpp.[mc];+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.[mc]"
    Expires: [expires]
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
