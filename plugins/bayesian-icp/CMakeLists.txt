backsight_add_plugin(bayesian-icp KIND pair TITLE "Bayesian ICP"
                     SOURCES bayesian_icp.cpp calibrated_chain.cpp plane_likelihood.cpp posterior.cpp published_chain.cpp)
